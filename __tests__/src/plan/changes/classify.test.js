import { CATALOGUE } from "../../../../src/plan/changes/catalogue/all.js";
import { changes, node, plan } from "../../../support/library.js";

test.each(Object.entries(CATALOGUE))(
  "the example of %s gives just that change",
  (rule, { example, ...entry }) => {
    expect(plan(...example).changes).toMatchObject([
      { rule, class: entry.class, advice: entry.advice },
    ]);
  },
);

test.each([
  [
    "a rename hides no retype",
    ["a: I64"],
    ['b: I32 @rename_from("a")'],
    ["safe property-renamed node:A.b", "breaking type-changed node:A.b"],
  ],
  [
    "type and nullability are classed apart",
    ["a: I32?"],
    ["a: I64"],
    ["safe type-widened node:A.a", "needs-backfill property-made-required node:A.a"],
  ],
  [
    "a string key made an enum",
    ["k: String @key"],
    ["k: enum(a) @key"],
    ["breaking key-retyped node:A.k"],
  ],
  [
    "an enum key made a string",
    ["k: enum(a) @key"],
    ["k: String @key"],
    ["safe enum-to-string node:A.k"],
  ],
  ["a list of dates", ["a: [Date]"], ["a: [DateTime]"], ["breaking type-changed node:A.a"]],
  [
    "a unique over a new optional property",
    ["a: I32"],
    ["a: I32", "b: I32?", "@unique(a, b)"],
    ["safe optional-property-added node:A.b"],
  ],
  [
    "a unique implied through a rename",
    ["a: I32 @unique", "c: I32"],
    ['b: I32 @unique @rename_from("a")', "c: I32", "@unique(b, c)"],
    ["safe property-renamed node:A.b", "safe implied-unique-added node:A"],
  ],
  [
    "decimal bounds",
    ["a: F64", "@range(a, 0..9)"],
    ["a: F64", "@range(a, 0.0..9.0)"],
    ["safe respelled node:A.a"],
  ],
  [
    "a second, tighter range",
    ["a: I32", "@range(a, 0..9)"],
    ["a: I32", "@range(a, 0..9)", "@range(a, 1..99)"],
    ["needs-backfill range-tightened node:A.a"],
  ],
  [
    "negative decimal bounds",
    ["a: F64", "@range(a, -1.5..0)"],
    ["a: F64", "@range(a, -1.25..0)"],
    ["needs-backfill range-tightened node:A.a"],
  ],
])("%s", (_, before, after, expected) =>
  expect(changes(node(...before), node(...after))).toEqual(expected),
);

test("a node's change names the interface that causes it", () => {
  const schema = (body) => `interface I { ${body} }\nnode A implements I {}`;
  expect(plan(schema("x: I32"), schema("")).changes.map(({ message }) => message)).toEqual([
    "Interface property I.x (I32) is dropped.",
    "A.x (I32) is dropped, through interface I.",
  ]);
});

test("renaming a composite key's member warns about ids", () => {
  const { changes } = plan(
    node("a: I32", "b: I32", "@key(a, b)"),
    node('z: I32 @rename_from("a")', "b: I32", "@key(z, b)"),
  );
  expect(changes[0].advice).toMatch("a rebuild can change ids");
});

test("a drop is located in the accepted schema, and an addition in the proposed one", () => {
  expect(
    plan(node("a: I32", "b: I32"), node("c: Date?", "a: I32")).changes.map(
      ({ location }) => location,
    ),
  ).toEqual([
    { file: "schema.pg", line: 2, column: 3 },
    { file: "accepted.pg", line: 3, column: 3 },
  ]);
});
