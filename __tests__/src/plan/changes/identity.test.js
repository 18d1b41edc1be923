import { CATALOGUE } from "../../../../src/plan/changes/catalogue/all.js";
import { node, plan } from "../../../support/library.js";

const idOf = (...args) => plan(...args).changes[0].id;

// Stored approvals hold these ids. A failure here is a break, not a snapshot to update.
test("ids never change", () => {
  expect(
    Object.fromEntries(
      Object.entries(CATALOGUE).map(([rule, { example }]) => [rule, idOf(...example)]),
    ),
  ).toMatchSnapshot();
});

test("an id ignores layout, position, descriptions and the release", () => {
  const id = idOf(node(), node("x: enum(a, b)"));
  expect(idOf(node(), '\n\nnode A { /* note */ x : enum(b,a) @description("d") }', "0.10")).toBe(
    id,
  );
});

test.each([
  [node(), node("x: I32"), node("x: I64")],
  [node(), node("x: I32"), node("x: I32 @unique")],
  [node("x: I32"), node("x: I32", "@range(x, 0..5)"), node("x: I32", "@range(x, 0..4)")],
  [node("x: enum(a, b, c)"), node("x: enum(a, b)"), node("x: enum(a)")],
])("an edited change has another id: %#", (accepted, first, second) =>
  expect(idOf(accepted, first)).not.toBe(idOf(accepted, second)),
);
