import { collectEvidence } from "../../../../src/data/evidence/collect.js";
import { rowReader } from "../../../../src/data/rows/parse.js";
import { planMigration } from "../../../../src/index.js";
import { CATALOGUE, RULE_NAMES } from "../../../../src/plan/changes/catalogue/all.js";
import { node } from "../../../support/library.js";
import { edgeRow, rowsOfA, valuesOfX } from "../../../support/rows.js";

/** The changes that got evidence. */
function tested(accepted, proposed, lines) {
  const plan = planMigration(accepted, proposed);
  const [{ see, finish }, reader] = [
    collectEvidence(plan),
    rowReader(plan.schemas.before, { side: "accepted" }),
  ];
  lines.forEach((line, index) => see(reader.parse(line, index + 1)));
  return finish().changes.filter(({ evidence }) => evidence);
}

const BIG = 9007199254740992n;

test.each([
  ["x: I32?", "x: I32", [1, null, undefined, 0], "r1 r2"],
  ["x: I32?", "", [1, null, 0], "r0 r2"],
  ["x: I32?", "x: I32? y: Bool", [1, null], "r0 r1"],
  ["x: I32?", "x: I32? @range(x, 0..5)", [-1, 0, 5, 6, null], "r0 r3"],
  ["x: I32", "x: I32 @range(x, -1.5..1.5)", [-2, -1, 1, 2], "r0 r3"],
  ["x: I32", "x: I32 @range(x, 0.5..2)", [0, 1], "r0"],
  ["x: I32", "x: I32 @range(x, -2..-0.5)", [0, -1], "r0"],
  ["x: F32", "x: F32 @range(x, 0..0.1)", [0.09, 0.1, 0.10000000149011612], "r1 r2"],
  ["x: F32", "x: F32 @range(x, 0..0.99999999)", [1, 0.9999999], "r0"],
  ["x: F32", "x: F32 @range(x, -99999999..0)", [-1e8, 0], "r0"],
  ["x: I64", "x: F32", [1700000000000, 123456790, 2 ** 40], "r0 r1"],
  ["x: String", "x: DateTime", ["2024-01-01T12:00:00.123000", "2024-01-01T12:00:00.1234Z"], "r1"],
  ["x: I64", `x: I64 @range(x, 0..${BIG})`, [BIG, BIG + 1n], "r1"],
  ["x: [I32]", "x: [I32] @range(x, 0..5)", [[], [1, 9], [5]], "r1"],
  ["x: String?", 'x: String? @check(x, "^\\\\d+$")', ["12", "٣", "1\n", null, "a"], "r2 r4"],
  ["x: [String]", 'x: [String] @check(x, "b")', [["abc"], ["b", "c"]], "r1"],
  ["x: String?", "x: enum(a, b)?", ["a", "c", null], "r1"],
  ["x: enum(a, b)", "x: enum(a)", ["a", "b"], "r1"],
  ["x: I64", "x: I32", [2 ** 31 - 1, 2 ** 31], "r1"],
  ["x: U64", "x: I64", [2n ** 63n - 1n, 2n ** 63n], "r1"],
  ["x: I64", "x: F64", [BIG, BIG + 1n], "r1"],
  ["x: F64", "x: I32", [2, 2.5], "r1"],
  ["x: Date?", "x: DateTime?", [19000, null, "2024-01-01"], "r0 r2"],
  ["x: Vector(1)?", "x: Vector(2)?", [[1], null], "r0"],
  ["x: String?", "x: String? @unique", ["a", "b", "a", null, null, "a"], "r0 r2 r5"],
  ["x: I64", "x: I64 @unique", [BIG, BIG + 1n, BIG + 1n], "r1 r2"],
  ["x: Date", "x: Date @unique", [0, "1970-01-01", 1], "r0 r1"],
  [
    "x: DateTime",
    "x: DateTime @unique",
    ["2024-01-01T00:00:00", "2024-01-01T01:00:00+01:00", 5],
    "r0 r1",
  ],
  ["x: I32", "x: I32 @key", [1, 2, 1], "r0 r2"],
  ["x: String?", 'x: String? v: Vector(2)? @embed("x")', ["text", null], "r0"],
  ["x: I32", 'y: I32 @rename_from("x") @range(y, 0..1)', [1, 2], "r1"],
  ["x: I32", "x: I32 @range(x, 0..1)", [1, "not a number"], "r1"],
])("%s to %s", (before, after, values, ids) => {
  const samples = ids.split(" ");
  expect(tested(node(before), node(after), valuesOfX(...values))).toMatchObject([
    { evidence: { rows: values.length, affected: samples.length, samples } },
  ]);
});

test("a composite unique tells its members apart, and a null exempts the row", () => {
  const rows = rowsOfA(
    { a: "x", b: "yz" },
    { a: "xy", b: "z" },
    { a: "x" },
    { a: "x" },
    { a: "x", b: "yz" },
  );
  const [{ evidence }] = tested(
    node("a: String b: String?"),
    node("a: String b: String? @unique(a, b)"),
    rows,
  );
  expect(evidence).toMatchObject({
    samples: ["r0", "r4"],
    message: "2 of 5 A rows share their a and b with another row.",
  });
});

test("a missing property called constructor is missing", () => {
  expect(
    tested(node("constructor: I32?"), node("constructor: I32"), rowsOfA({}))[0].evidence.affected,
  ).toBe(1);
});

describe("edges", () => {
  const schema = (edge) => `node A { k: String @key }\nnode B {}\n${edge}`;
  const nodes = ["a", "b", "c"].map((k) => JSON.stringify({ type: "A", data: { k } }));
  const rows = [edgeRow("a", "b"), ...nodes, edgeRow("a", "b", { edge: "e" }), edgeRow("b", "c")];

  test.each([
    ["edge E: A -> A @card(1..1)", ["a", "c"]],
    ["edge E: A -> A @card(0..1)", ["a"]],
    ["edge E: A -> A { @unique(@src, @dst) }", ["a -> b", "a -> b"]],
    ["edge E: A -> A\nedge F: A -> B @card(1..)", ["a", "b", "c"]],
    ["edge E: A -> B", ["a -> b", "a -> b", "b -> c"]],
    ["", ["a -> b", "a -> b", "b -> c"]],
  ])("%j", (edge, samples) => {
    expect(tested(schema("edge E: A -> A"), schema(edge), rows)).toMatchObject([
      { evidence: { rows: 3, affected: samples.length, samples } },
    ]);
  });

  test("with no edge rows, a maximum is not cleared", () => {
    expect(
      tested(schema("edge E: A -> A"), schema("edge E: A -> A @card(0..1)"), nodes),
    ).toMatchObject([{ class: "needs-backfill", message: expect.stringMatching("no E rows") }]);
  });
});

test("the data clears a backfill but no breaking change, and keeps the id and the engine's answer", () => {
  const [accepted, proposed] = [node("x: I32 y: I32?"), node("x: I32 @range(x, 0..9)")];
  const [drop, range] = planMigration(accepted, proposed).changes;
  expect(tested(accepted, proposed, valuesOfX(1))).toMatchObject([
    { id: drop.id, class: "breaking", evidence: { affected: 0 } },
    {
      id: range.id,
      class: "safe",
      inPlace: false,
      message: expect.stringMatching("No row in the export is affected"),
    },
  ]);
});

test.each([
  [node("x: I32?"), node("x: I32"), [], "may be partial"],
  [node("x: String"), node('x: String @check(x, "(")'), valuesOfX("a"), "cannot compile"],
])("what cannot be told clears nothing: %#", (accepted, proposed, rows, reason) => {
  expect(tested(accepted, proposed, rows)).toMatchObject([
    { class: "needs-backfill", message: expect.stringMatching(reason) },
  ]);
});

test("there are at most five samples", () => {
  expect(tested(node(), "", rowsOfA(...Array(9).fill({})))[0].evidence).toMatchObject({
    affected: 9,
    samples: { length: 5 },
  });
});

test.each([String.raw`(?i)^[\\w&&[^x]]+$`, "(?i)^[a-z--X]+$", "(?i:[[^x]])"])(
  "%s, whose operands each fold their case, finds the row",
  (pattern) => {
    const proposed = node(`x: String @check(x, "${pattern}")`);
    expect(tested(node("x: String"), proposed, valuesOfX("x"))).toMatchObject([
      { class: "needs-backfill", evidence: { affected: 1 } },
    ]);
  },
);

test("a cardinality counts real nodes, under either spelling of a date", () => {
  const schema = (card) => `${node("d: Date @key")} edge E: A -> A ${card}`;
  const lines = ['{"type":"A","data":{"d":"2024-01-01"}}', edgeRow("2024-01-01", "2024-01-01")];
  const surveyed = (...more) => tested(schema(""), schema("@card(1..1)"), [...lines, ...more]);
  expect(surveyed()).toMatchObject([{ class: "safe", evidence: { rows: 1, affected: 0 } }]);
  expect(surveyed(edgeRow("19723", "19723"))).toMatchObject([{ evidence: { affected: 1 } }]);
  expect(surveyed(edgeRow("gone", "19723"))).toMatchObject([
    { class: "needs-backfill", evidence: { rows: 1, affected: 0 } },
  ]);
});

test.each(RULE_NAMES.filter((rule) => CATALOGUE[rule].handling))(
  "%s has a probe that fits it",
  (rule) => {
    const change = tested(...CATALOGUE[rule].example, []).find((one) => one.rule === rule);
    expect(change).toMatchObject({ class: CATALOGUE[rule].class, evidence: { rows: 0 } });
  },
);
