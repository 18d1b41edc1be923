import { changes, diagnose, node, plan } from "../../../support/library.js";

test.each([
  node('x: I32 @rename_from("y", since=1)'),
  node('x: I32 @rename_from(" ")'),
  node('x: I32 @description("\u00a0\\n")'),
  'node A @instruction(" ") {}',
  `${node()}edge E: A -> A @card(0..4294967296)`,
])("every release refuses %j", (source) => {
  expect(diagnose(source)).toEqual([expect.stringMatching(/^error/)]);
});

test.each([
  `${node()}edge E: A -> A @card(0..4294967295)`,
  node("x: I32y: Dateb: Bool"),
  node("fulltext: String @index(fulltext)"),
])("every release reads %j", (source) => expect(diagnose(source)).toEqual([]));

test("decimal bounds are one bound if they are one F64", () => {
  const ranged = (max) => node(`x: F64 @range(x, 0.0..${max})`);
  expect(changes(ranged("0.1"), ranged("0.10000000000000000001"))).toEqual([]);
});

test.each([
  ["v: Vector(2)", 'v: Vector(2, distance = "cosine")'],
  ['v: Vector(2, distance = "l2")', 'v: Vector(2, distance = "cosine")'],
  ["t: String", "t: String @index(fulltext)"],
  [
    't: String @index(fulltext, analyzer = "a")',
    't: String @index(fulltext, analyzer = "b") @index',
  ],
  ["l: [String]", "l: [String] @index"],
])("unreleased syntax is read with a warning, and %s to %s is a change", (before, after) => {
  expect(plan(node(before), node(after))).toMatchObject({
    verdict: "safe",
    readable: false,
    diagnostics: [{ code: "unreleased" }],
  });
  expect(changes(node(after), node(after.replaceAll(" = ", "=")))).toEqual([]);
});
