import fc from "fast-check";
import { tokenize } from "../../grammar/schema/lexer.js";
import grammar from "../../grammar/schema/schema.generated.js";
import { parseInRuns } from "../../src/language/schema/syntax/runs.js";
import { parseTokens } from "../../src/language/schema/syntax/whole.js";
import { print, schemas, SEEDED } from "../support/schemas.js";

const readings = (text) => parseTokens(tokenize(text).tokens).readings?.length ?? 0;

// Keywords stand in for names too, since that is where a second reading would come from.
const SPELLINGS = {
  word: ["A", "x", "node", "edge", "interface", "implements", "enum"],
  number: ["1"],
  string: ['"s"'],
  enumValue: ["a"],
  annotationName: ["@note"],
  constraintName: ["@key"],
};

function derive(symbol, choose, depth = 0) {
  if (symbol.literal)
    return [
      { type: /\w/.test(symbol.literal) ? "word" : "punctuation", text: symbol.literal, offset: 0 },
    ];
  if (symbol.type) return [{ type: symbol.type, text: choose(SPELLINGS[symbol.type]), offset: 0 }];
  const rules = grammar.ParserRules.filter(({ name }) => name === symbol);
  return (depth > 7 ? rules[0] : choose(rules)).symbols.flatMap((part) =>
    derive(part, choose, depth + 1),
  );
}

test("every sentence derived from the grammar has exactly one reading", () => {
  fc.assert(
    fc.property(fc.infiniteStream(fc.noBias(fc.nat())), (numbers) => {
      const tokens = derive(
        grammar.ParserStart,
        (items) => items[numbers.next().value % items.length],
      );
      expect(parseTokens(tokens).readings).toHaveLength(1);
    }),
    { ...SEEDED, numRuns: 3000 },
  );
});

test("parsing in runs gives the tree that a parse of the whole gives", () => {
  fc.assert(
    fc.property(fc.infiniteStream(fc.noBias(fc.nat())), (numbers) => {
      const tokens = derive(
        "declaration",
        (items) => items[numbers.next().value % items.length],
      ).map((token, index) => ({ ...token, offset: index * 20 }));
      const inRuns = parseInRuns(tokens);
      expect([inRuns]).toEqual(parseTokens(tokens).readings);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test("every generated schema has exactly one reading", () => {
  fc.assert(
    fc.property(
      schemas,
      (types) => readings(print(types)) === 1 && readings(print(types, { gap: " " })) === 1,
    ),
    SEEDED,
  );
});

test.each([
  "node A { x: I32 @key @unique(x) }",
  "node A { x: I32 @note y: I32 }",
  "edge E: A -> B @note edge F: A -> B {} node node {}",
  "node A implements implements, node { enum: enum(enum) node: node }",
])("%s has exactly one reading", (text) => expect(readings(text)).toBe(1));
