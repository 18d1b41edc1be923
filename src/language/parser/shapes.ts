// How nearley reads a run of tokens depends only on their kinds, and a schema has few such shapes:
// most properties are `word : word ?`. So each shape is parsed once, and its derivation is replayed.
import type { ParserRule } from "nearley";
import type { Token } from "../../../grammar/tokens.js";
import { textAt } from "../../support/index.js";
import { earley, grammarOf } from "./earley.js";

/** Runs the grammar's builders on the tokens from `start` on. */
export type Derivation = (tokens: readonly Token[], start: number) => unknown;

/** A tree with one branch for each kind of next token. */
interface Shapes {
  readonly next: Map<string, Shapes>;
  derivation?: Derivation;
}

/** Parses the tokens from `start` up to `end`. Returns undefined if they do not parse. */
export type RunParser<T> = (tokens: readonly Token[], start: number, end: number) => T | undefined;

/** A longer run is unlikely to recur, and its replay would recurse too deep. */
export const LONGEST_SHAPE = 200;
export const MOST_BRANCHES = 100_000;

export const literalsOf = (rules: readonly ParserRule[]): Set<string> =>
  new Set(
    rules
      .flatMap(({ symbols }): unknown[] => symbols)
      .flatMap((symbol) => textAt(symbol, "literal") ?? []),
  );

/** While a shape is recorded, a token's offset is its place in the run. */
const toDerivation = (child: Derivation | Token): Derivation =>
  typeof child === "function" ? child : (tokens, start) => tokens[start + child.offset];

export const recorder = (rule: ParserRule): ParserRule => ({
  ...rule,
  postprocess(children: (Derivation | Token)[]): Derivation {
    const parts = children.map(toDerivation);
    return (tokens, start): unknown => {
      // With `map`, this would allocate a callback for each node of each tree.
      const values = new Array<unknown>(parts.length);
      for (let index = 0; index < parts.length; index++)
        values[index] = parts[index]?.(tokens, start);
      return rule.postprocess?.(values);
    };
  },
});

export function runParser<T>(symbol: string, rules: ParserRule[]): RunParser<T> {
  const building = grammarOf(symbol, rules);
  const recording = grammarOf(symbol, rules.map(recorder));
  const literals = literalsOf(rules);
  const known: Shapes = { next: new Map() };
  let branches = 0;

  function shapeOf(tokens: readonly Token[], start: number, end: number): Shapes {
    if (branches > MOST_BRANCHES) {
      known.next.clear();
      branches = 0;
    }
    let shape = known;
    for (let index = start; index < end; index++) {
      const { type, text } = tokens[index] as Token;
      const kind = literals.has(text) ? text : type;
      let next = shape.next.get(kind);
      if (!next) {
        shape.next.set(kind, (next = { next: new Map() }));
        branches++;
      }
      shape = next;
    }
    return shape;
  }

  return (tokens, start, end) => {
    if (end - start > LONGEST_SHAPE) {
      const result = earley<T>(building, tokens.slice(start, end));
      return "readings" in result ? result.readings[0] : undefined;
    }
    const shape = shapeOf(tokens, start, end);
    if (!shape.derivation) {
      const run = tokens
        .slice(start, end)
        .map(({ type, text }, offset) => ({ type, text, offset }));
      const result = earley<Derivation>(recording, run);
      if ("readings" in result) shape.derivation = result.readings[0];
    }
    return shape.derivation?.(tokens, start) as T | undefined;
  };
}
