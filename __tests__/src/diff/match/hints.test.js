import { node, plan } from "../../../support/library.js";

test.each([
  [
    node("name: String"),
    node('title: String @rename_from("nmae")'),
    'The accepted node "A" has no property "nmae" to rename.',
  ],
  [
    node("a: I32"),
    node("a: I32", 'b: I32 @rename_from("a")'),
    '"a" is still declared, so it cannot also be renamed.',
  ],
  [
    node("a: I32"),
    node('b: I32 @rename_from("a")', 'c: I32 @rename_from("a")'),
    '"a" is already renamed to "b".',
  ],
  [
    `${node()}node B { x: I32 }`,
    `${node('y: I32 @rename_from("x")')}node B {}`,
    '"B" has that property, but @rename_from cannot move a property between types.',
  ],
  [
    `${node()}node B {}`,
    `${node()}edge E: A -> A @rename_from("B")`,
    '"B" is a node in the accepted schema, and a rename cannot turn it into an edge.',
  ],
  [
    node(),
    `${node()}node B { y: I32 @rename_from("x") }`,
    '"B" is a new type, so it has no property to rename.',
  ],
])("a bad hint is an error: %#", (accepted, proposed, message) =>
  expect(() => plan(accepted, proposed)).toThrow(message),
);

test("a hint onto a used name warns that the data will not move", () => {
  const { diagnostics, changes } = plan(node("a: I32", "b: I32"), node('b: I32 @rename_from("a")'));
  expect(diagnostics).toMatchObject([{ severity: "warning", code: "ignored-hint", line: 2 }]);
  expect(changes).toMatchObject([{ rule: "property-dropped", entity: "node:A.a" }]);
});

test("a spent hint is silent", () => {
  expect(plan(node("b: I32"), node('b: I32 @rename_from("a")'))).toMatchObject({
    verdict: "none",
    diagnostics: [],
  });
});
