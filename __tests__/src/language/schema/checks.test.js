import { diagnose, node } from "../../../support/library.js";

const edge = (body) => `node A {}\nedge E: A -> A { ${body} }`;

test.each([
  [node("x: Boolean"), 'error 2:6 Unknown type "Boolean". Did you mean "Bool"?'],
  [node("x: Int"), 'error 2:6 Unknown type "Int". Did you mean "I32" or "I64"?'],
  [node("x: string"), 'error 2:6 Unknown type "string". Did you mean "String"?'],
  [
    node("x: [I32?]"),
    'error 2:7 A list\'s elements cannot be optional. For an optional list, write "[I32]?".',
  ],
  [
    node("x: I32 @range(0, 5)"),
    "error 2:10 @range takes a property and a range, as in @range(age, 0..150).",
  ],
  [
    node("email: String", "@unique(emial)"),
    'error 3:11 "A" has no property "emial". Did you mean "email"?',
  ],
  [node("x: I32? @key"), 'error 2:11 "x" is optional, so it cannot be part of a key.'],
  [node("x: I32 @index @index"), "error 2:17 @index is given twice."],
  ["node A @key {}", "error 1:8 @key belongs to a property. Write it after the property's type."],
  ["node A {}\nedge E: A -> A @card(2..1)", "error 2:16 The minimum 2 is above the maximum 1."],
  ["node A {}\nnode A {}", 'error 2:6 The node "A" is already declared on line 1.'],
  [
    node('x: I32 @renamed_from("y")'),
    "warning 2:10 @renamed_from is a custom annotation, so a rename would be planned as a drop. Did you mean @rename_from?",
  ],
  [
    node("x: I32", "@range(x, 0.2..0.8)"),
    "warning 3:3 No I32 lies in 0.2..0.8, so every value will be refused.",
  ],
  [
    node("x: String", '@check(x, "a(?=b)")'),
    "warning 3:3 The engine cannot compile this pattern: look-around, including look-ahead and look-behind, is not supported.",
  ],
])("%j", (source, expected) => expect(diagnose(source)).toEqual([expected]));

test.each([
  [edge("@unique(@src, @dst)"), "0.10", "0.11"],
  [edge("@unique(src, dst)"), "0.11", "0.10"],
  [edge("@key(@src, @dst)"), "0.10", "0.11"],
  [edge("to: Date"), "0.11", "0.10"],
  [node("id: String @key"), "0.10", "0.11"],
  [node("_x: I32"), "0.11", "0.10"],
  [node("x: I32", "@range(x, ..9)"), "0.13", "0.14"],
  [node("x: U64", "@range(x, 0..9223372036854775808)"), "0.14", "0.13"],
  [node("x: [I32]", "@unique(x)"), "0.15", "0.14"],
])("%j is a warning in %s and clean in %s", (source, refusing, reading) => {
  expect(diagnose(source, refusing)[0]).toMatch(`Engine ${refusing}`);
  expect(diagnose(source, reading)).toEqual([]);
});

test("a fault in an interface is a warning until a node inherits it", () => {
  const parent = "interface I { x: I32? @key }\n";
  expect(diagnose(parent)).toEqual([expect.stringMatching(/^warning 1:23/)]);
  expect(diagnose(`${parent}node A implements I { x: I32? }`)).toEqual([
    expect.stringMatching(/^warning 1:23/),
  ]);
  expect(diagnose(`${parent}node A implements I {}\nnode B implements I {}`)).toEqual([
    expect.stringMatching(/^error 1:23/),
  ]);
});

test("two interfaces may annotate a property differently only if the node redeclares it", () => {
  const parents = "interface I { x: I32 @index }\ninterface J { x: I32 }\n";
  expect(diagnose(`${parents}node A implements I, J {}`)).toEqual([
    'error 3:22 "I" and "J" annotate "x" differently. Redeclare the property in the node, with the annotations that you want.',
  ]);
  expect(diagnose(`${parents}node A implements I, J { x: I32 }`)).toEqual([]);
});
