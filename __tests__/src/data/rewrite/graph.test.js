import { node } from "../../../support/library.js";
import { rewrite } from "../../../support/rewrite.js";
import { edgeRow, rowsOfA } from "../../../support/rows.js";

const withEdge = (schema, rest = "") => `${schema}edge E: A -> A ${rest}`;
const ids = ({ rows }) =>
  rows.map(({ id, from, to }) => (from ? `${from} > ${to} ${id ?? ""}`.trim() : id));

test("a new key gives new ids, and edges follow even if they come first", async () => {
  const rows = [edgeRow("r0", "r1", { id: "e" }), ...rowsOfA({ k: "r1" }, { k: "r0" })];
  const result = await rewrite(withEdge(node("k: String")), withEdge(node("k: String @key")), rows);
  expect(ids(result)).toEqual(["r1", "r0", "r1 > r0 e"]);
  expect(result.counts.map(({ idsChanged }) => idsChanged)).toEqual([2, 0]);
});

test("a rename can reorder a composite key, and an edge's key starts with its endpoints", async () => {
  const before = withEdge(node("a: String", "b: I64", "@key(a, b)"), "{ w: I32 }");
  const after = withEdge(
    node('z: String @rename_from("a")', "b: I64", "@key(z, b)"),
    "{ w: I32 @key(w, @dst, @src) }",
  );
  const old = '["x","9007199254740993"]';
  const now = '["9007199254740993","x"]';
  const rows = [
    '{"type":"A","data":{"a":"x","b":9007199254740993}}',
    edgeRow(old, old, { data: { w: 1 } }),
  ];
  expect(ids(await rewrite(before, after, rows))).toEqual([
    now,
    `${now} > ${now} ${JSON.stringify([now, now, "1"])}`,
  ]);
});

test("a row that loses its key keeps the id that the key gave it", async () => {
  const rows = [{ type: "A", data: { k: "a" } }, edgeRow("a", "a")];
  expect(ids(await rewrite(withEdge(node("k: String @key")), withEdge(node()), rows))).toEqual([
    "a",
    "a > a",
  ]);
});

test.each([
  ["19723", "19723", "19723"],
  ["2024-01-01", "2024-01-01", "19723"],
  [undefined, "2024-01-01", "19723"],
])(
  "a date key gives the stored number as its id, however the export spells it: %s",
  async (id, end, expected) => {
    const schema = withEdge(node("d: Date @key"));
    const rows = [{ type: "A", id, data: { d: "2024-01-01" } }, edgeRow(end, end)];
    expect(ids(await rewrite(schema, schema, rows))).toEqual([
      expected,
      `${expected} > ${expected}`,
    ]);
  },
);

test.each([
  ["x: I32", [{ x: 1 }, {}, { x: null }], "missing-value node:A.x 2,3"],
  ["x: I32 @range(x, 1..5)", [{ x: 5 }, { x: 6 }], "range node:A.x 2"],
  ['x: String? @check(x, "^\\\\d$")', [{ x: "٣" }, { x: "a" }, {}], "check node:A.x 2"],
  ["x: I32? @unique", [{ x: 1 }, {}, {}, { x: 1 }], "duplicate node:A 1,4"],
  ["x: I32 @key", [{ x: 1 }, { x: 2 }, { x: 1 }], "duplicate node:A 1,3"],
])("rows are checked against all of %s, changed or not", async (body, data, violation) => {
  expect((await rewrite(node(body), node(body), rowsOfA(...data))).violations).toEqual([violation]);
});

test.each([
  ["", [edgeRow("r0", "gone")], ["endpoint edge:E 3"]],
  ["@card(1..)", [edgeRow("r0", "r1")], ["cardinality node:A 2"]],
  ["@card(0..1)", [edgeRow("r0", "r1"), edgeRow("r0", "r0")], ["cardinality node:A 1"]],
  ["{ @unique(@src, @dst) }", [edgeRow("r0", "r1"), edgeRow("r0", "r1")], ["duplicate edge:E 3,4"]],
  [
    "",
    [edgeRow("r0", "r1", { id: "e" }), edgeRow("r1", "r1", { id: "e" })],
    ["duplicate edge:E 3,4"],
  ],
])("edges are checked: %s %j", async (rest, edges, violations) => {
  const result = await rewrite(withEdge(node()), withEdge(node(), rest), [
    ...rowsOfA({}, {}),
    ...edges,
  ]);
  expect(result.violations).toEqual(violations);
});

test("a node without its key is one fault, not one more for each edge", async () => {
  const rows = [...rowsOfA({}), edgeRow("r0", "r0")];
  const { violations } = await rewrite(
    withEdge(node("k: I32?")),
    withEdge(node("k: I32 @key")),
    rows,
  );
  expect(violations).toEqual(["missing-value node:A.k 1"]);
});

test("two nodes with one old id are refused, since edges cannot tell them apart", async () => {
  const rows = [1, 2].map((k) => ({ type: "A", id: "same", data: { k } }));
  expect((await rewrite(node("k: I32"), node("k: I32 @key"), rows)).violations).toEqual([
    "duplicate node:A 1,2",
  ]);
});

test("drops are counted", async () => {
  const rows = [...rowsOfA({ x: 1, y: 1 }, { y: 2 }), edgeRow("r0", "r1", { data: { w: 1 } })];
  const { counts } = await rewrite(
    withEdge(node("x: I32?", "y: I32"), "{ w: I32 }"),
    'node B @rename_from("A") { y: I32 }',
    rows,
  );
  expect(counts).toMatchObject([
    { entity: "node:B", renamedFrom: "A", rowsIn: 2, rowsOut: 2, valuesDiscarded: 1 },
    { entity: "edge:E", rowsIn: 1, rowsOut: 0, valuesDiscarded: 1 },
  ]);
});

test("a field that would be lost is an error", async () => {
  await expect(rewrite(node("x: I32?"), node("x: I32?"), [{ type: "A", x: 1 }])).rejects.toThrow(
    'no field "x"',
  );
});

describe("a transform", () => {
  const schema = withEdge(node("k: String @key"));
  const rows = [edgeRow("a", "B"), ...["a", "B"].map((k) => ({ type: "A", id: k, data: { k } }))];

  test("sees the proposed names, and the original row", async () => {
    const after = 'node B @rename_from("A") { m: I32 @rename_from("n")  full: String }';
    const transform = async (row, old) => ({
      ...row,
      data: { m: row.data.m + 1, full: `${row.type} ${old.data.gone}` },
    });
    const result = await rewrite(
      node("n: I32", "gone: String"),
      after,
      rowsOfA({ n: 1, gone: "g" }),
      { transform },
    );
    expect(result.rows).toEqual([{ type: "B", id: "r0", data: { m: 2, full: "B g" } }]);
  });

  test("may change a key, and the edges follow", async () => {
    const transform = (row) => (row.edge ? row : { ...row, data: { k: row.data.k.toLowerCase() } });
    expect(ids(await rewrite(schema, schema, rows, { transform }))).toEqual(["a", "b", "a > b"]);
  });

  test("that drops a node must drop its edges, which come later", async () => {
    const withoutB = (row) => (row.id === "B" ? null : row);
    expect((await rewrite(schema, schema, rows, { transform: withoutB })).violations).toEqual([
      "endpoint edge:E 1",
    ]);
    const { counts } = await rewrite(schema, schema, rows, {
      transform: (row) => (row.to === "B" ? null : withoutB(row)),
    });
    expect(counts).toMatchObject([
      { rowsIn: 2, rowsOut: 1, valuesDiscarded: 1 },
      { rowsIn: 1, rowsOut: 0 },
    ]);
  });

  test("never has a dropped node's edges go to the node that took its id", async () => {
    const transform = (row) =>
      row.id === "B" ? null : row.id === "a" ? { ...row, data: { k: "B" } } : row;
    expect((await rewrite(schema, schema, rows, { transform })).violations).toEqual([
      "endpoint edge:E 1",
    ]);
  });

  test("may add rows, for an edge that is now required", async () => {
    const after = `${schema}\nnode S { k: String @key }\nedge On: A -> S @card(1..1)`;
    const transform = (row) =>
      row.edge
        ? row
        : [
            row,
            { edge: "On", from: row.id, to: "shelf" },
            ...(row.id === "B" ? [{ type: "S", data: { k: "shelf" } }] : []),
          ];
    expect(ids(await rewrite(schema, after, rows, { transform }))).toEqual([
      "a",
      "B",
      "shelf",
      "a > B",
      "a > shelf",
      "B > shelf",
    ]);
  });

  test.each([
    [() => undefined, "the transform returned nothing"],
    [() => 5, "a row must be a JSON object"],
    [(row) => ({ ...row, data: { z: 1 } }), '"A" has no property "z" in the proposed schema'],
    [(row) => row.no.such, "the transform failed: Cannot read"],
    [() => Promise.reject(new Error("later")), "the transform failed: later"],
  ])("that fails is an error with its line: %#", async (transform, message) => {
    await expect(rewrite(schema, schema, rows, { transform })).rejects.toMatchObject({
      line: 2,
      message: expect.stringContaining(message),
    });
  });
});
