import { diagnose, node } from "../../../support/library.js";

test.each([
  [node("x I32"), 'error 2:5 Expected ":" after "x". Write "x: I32".'],
  [
    node("x: List<String>"),
    'error 2:6 A type takes no parameters in angle brackets. Write "[String]".',
  ],
  [node("x: String[]"), 'error 2:12 The brackets of a list go around its type. Write "[String]".'],
  [node("x?: I32"), 'error 2:4 The "?" goes after the type. Write "x: I32?".'],
  [node("x: I32 = 4"), "error 2:10 A property cannot have a default value."],
  [
    node("x: I32;"),
    "error 2:9 Unexpected character ; here. Properties need no separator, so remove this character.",
  ],
  [node("x:"), 'error 3:1 Expected a type, but found "}".'],
  [
    node("<<<<<<< HEAD"),
    "error 2:3 This is a merge conflict marker. Resolve the conflict and remove the markers.",
  ],
  ["node A {\n  x: I32\n", 'error 1:8 This "{" is never closed. Add "}" after the last property.'],
  [
    "nod A {}",
    'error 1:1 Expected "interface", "node" or "edge", but found "nod". Did you mean "node"?',
  ],
  [
    "node A : B {}",
    'error 1:8 A node cannot extend a node. Put the shared properties in an interface, and write "node A implements B".',
  ],
  ["/* open", 'error 1:1 This comment is never closed. Add "*/".'],
])("%j", (source, expected) => expect(diagnose(source)).toEqual([expected]));

test("one run reports the errors of all declarations, and none that follow from them", () => {
  const source = "node A {\n  x I32\nnode B { y: Boolean @unique(y) }\nedge E: A -> C\n";
  expect(diagnose(source).map((text) => text.slice(0, 28))).toEqual([
    'error 2:5 Expected ":" after',
    'error 3:13 Unknown type "Boo',
    "error 4:14 Unknown node type",
  ]);
});

test("lines that end in CR alone are lines", () => {
  expect(diagnose("// note\rnode a {}\r")).toEqual([
    'error 2:6 A type\'s name must start with an upper-case letter. Write "A".',
  ]);
});
