import { node } from "../../../support/library.js";
import { rewrite } from "../../../support/rewrite.js";
import { edgeRow, rowsOfA, valuesOfX } from "../../../support/rows.js";

const vector = (embed) => node("t: String", `v: Vector(2) ${embed}`);
const STORED = rowsOfA({ t: "a", v: [1, 2] });

test("a vector made another way is discarded and left for embed, unless the user supplies one", async () => {
  const convert = (options) =>
    rewrite(vector('@embed("t")'), vector('@embed("t", model="m")'), STORED, options);
  expect(await convert()).toMatchObject({
    lines: rowsOfA({ t: "a" }),
    violations: [],
    emptyVectors: 1,
    counts: [{ valuesDiscarded: 1 }],
  });
  expect(await convert({ fill: ["A.v=[3,4]"] })).toMatchObject({
    lines: rowsOfA({ t: "a", v: [3, 4] }),
    emptyVectors: 0,
  });
});

test.each([
  ["0.14", [], ["E"]],
  ["0.15", ["cardinality node:A 2"], []],
])("on %s, a node with none of its required edges gives %j", async (engine, violations, lacked) => {
  const schema = `${node()}edge E: A -> A @card(1..1)`;
  const rows = [...rowsOfA({}, {}), edgeRow("r0", "r1")];
  expect(await rewrite(schema, schema, rows, { engine })).toMatchObject({ violations, lacked });
});

test("blobs that are URIs are counted", async () => {
  const rows = valuesOfX("s3://bucket/a", "base64:AAAA");
  expect(await rewrite(node("x: Blob"), node("x: Blob"), rows)).toMatchObject({
    violations: [],
    blobUris: 1,
  });
});

test("a comment is called one", async () => {
  await expect(rewrite(node(), node(), ["// rows"])).rejects.toThrow("is a comment");
});

test("pieces keep nodes first, and together the edges that a minimum counts", async () => {
  const schema = `${node("v: Vector(3000)?")}edge E: A -> A @card(2..) { v: Vector(3000)? }`;
  const ids = Array.from({ length: 1500 }, (_, index) => `r${index}`);
  const edges = [...ids, ...ids].map((id) => edgeRow(id, "r0"));
  const { rows, measure } = await rewrite(
    schema,
    schema,
    [...edges, ...rowsOfA(...ids.map(() => ({})))],
    { engine: "0.13" },
  );
  const placed = rows.map((row, line) => ({ ...row, piece: measure.pieces.ofLine(line) }));
  expect(measure.pieces.count).toBe(3);
  expect(placed.filter(({ type, piece }) => type && piece > 0)).toEqual([]);
  expect(
    new Set(placed.filter(({ edge }) => edge).map(({ from, piece }) => `${from} ${piece}`)).size,
  ).toBe(1500);
});

test("a row whose line is longer than any load takes does not fit", async () => {
  const schema = node("x: String");
  // JSON writes this character as six bytes.
  const rows = valuesOfX("\u0001".repeat(6 * 2 ** 20), "a".repeat(6 * 2 ** 20));
  expect((await rewrite(schema, schema, rows)).violations).toEqual(["too-large node:A 1"]);
});
