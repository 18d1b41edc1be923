import { node, plan } from "../../../support/library.js";

/** Whom the description "d" is given to, and whether there is a warning. */
function ownerIn(source) {
  const { changes, diagnostics } = plan(source, source.replace('"d"', '"e"'));
  return [changes[0].entity, diagnostics.length > 0];
}

test.each([
  ["on its own line after the last property", node("x: I32", '@description("d")'), "node:A", true],
  ["after the brace", node('@description("d")', "x: I32"), "node:A", true],
  [
    "on its own line after a constraint",
    node("x: I32", "@index(x)", '@description("d")'),
    "node:A",
    true,
  ],
  [
    "after a constraint on the property's line",
    node('x: I32 @index(x) @description("d")'),
    "node:A.x",
    true,
  ],
  ["indented deeper", node("x: I32", '  @description("d")'), "node:A.x", false],
  [
    "when the header has one",
    'node A @description("h") {\n  x: I32\n  @description("d")\n}',
    "node:A.x",
    false,
  ],
  [
    "when earlier properties do the same",
    node("w: I32", '@description("w")', "x: I32", '@description("d")'),
    "node:A.x",
    false,
  ],
  ["before another property", node("x: I32", '@description("d")', "y: I32"), "node:A.x", false],
])("a description %s", (_, source, entity, warns) =>
  expect(ownerIn(source)).toEqual([entity, warns]),
);
