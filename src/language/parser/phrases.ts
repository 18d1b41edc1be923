// Reads the longest phrase of a given kind that starts at a token. As in shapes.ts, nearley parses each
// sequence of token kinds once, and its derivation is replayed after that.
import type { Grammar, ParserRule } from "nearley";
import type { Token } from "../../../grammar/tokens.js";
import { grammarOf, openParse, type Expectation, type OpenParse } from "./earley.js";
import { literalsOf, LONGEST_SHAPE, MOST_BRANCHES, recorder, type Derivation } from "./shapes.js";

export interface PhraseMatch<T> {
  /** The longest complete phrase, and the index of the token after it. */
  readonly found: { readonly value: T; readonly end: number } | undefined;
  /**
   * The index of the first token that no phrase of this kind accepts. `expected` lists what would fit
   * there.
   */
  readonly index: number;
  readonly expected: readonly Expectation[];
}

/** The last token must be one that no rule takes. */
export type PhraseReader<T> = (tokens: readonly Token[], start: number) => PhraseMatch<T>;

interface Prefix {
  /**
   * The longer prefixes, keyed by the kind of the next token. The value is `null` if that token does not
   * fit.
   */
  readonly next: Map<string, Prefix | null>;
  readonly derivation: Derivation | undefined;
  readonly expected: readonly Expectation[];
}

const allows = (expected: readonly Expectation[], { type, text }: Token): boolean =>
  expected.some(
    ({ symbol }) => symbol === text || (symbol.startsWith("%") && symbol.slice(1) === type),
  );

function readOnce<T>(grammar: Grammar, tokens: readonly Token[], start: number): PhraseMatch<T> {
  const parse = openParse<T>(grammar);
  let found: PhraseMatch<T>["found"];
  for (let index = start; ; index++) {
    const value = parse.reading();
    if (value !== undefined) found = { value, end: index };
    const expected = parse.expected();
    if (!allows(expected, tokens[index] as Token)) return { found, index, expected };
    parse.feed(tokens[index] as Token);
  }
}

const prefixOf = (parse: OpenParse<Derivation>): Prefix => ({
  next: new Map(),
  derivation: parse.reading(),
  expected: parse.expected(),
});

/**
 * Gives a reader for each symbol of a grammar. `typeMatters` must return true for a token whose text alone
 * does not decide its kind.
 */
export function phraseReaders(
  rules: ParserRule[],
  typeMatters: (token: Token) => boolean,
): <T>(symbol: string) => PhraseReader<T> {
  const literals = literalsOf(rules);
  const recording = grammarOf(rules[0]?.name ?? "", rules.map(recorder));
  const startingAt = (grammar: Grammar, start: string): Grammar =>
    Object.assign(Object.create(grammar) as Grammar, { start });
  const kindOf = (token: Token): string =>
    literals.has(token.text)
      ? typeMatters(token)
        ? `${token.type} ${token.text}`
        : token.text
      : token.type;

  return <T>(symbol: string): PhraseReader<T> => {
    const grammar = startingAt(recording, symbol);
    let root: Prefix | undefined;
    let branches = 0;

    return (tokens, start) => {
      if (!root || branches > MOST_BRANCHES) {
        root = prefixOf(openParse(grammar));
        branches = 0;
      }
      let parse: OpenParse<Derivation> | undefined;
      let fed = start;
      let prefix = root;
      let derivation: Derivation | undefined;
      let end = start;
      for (let index = start; index - start <= LONGEST_SHAPE; index++) {
        if (prefix.derivation) {
          derivation = prefix.derivation;
          end = index;
        }
        const token = tokens[index] as Token;
        let next = prefix.next.get(kindOf(token));
        if (next === undefined) {
          next = null;
          if (allows(prefix.expected, token)) {
            parse ??= openParse(grammar);
            for (; fed <= index; fed++)
              parse.feed({ ...(tokens[fed] as Token), offset: fed - start });
            next = prefixOf(parse);
          }
          prefix.next.set(kindOf(token), next);
          branches++;
        }
        if (next === null) {
          const found = derivation && { value: derivation(tokens, start) as T, end };
          return { found, index, expected: prefix.expected };
        }
        prefix = next;
      }
      return readOnce(grammarOf(symbol, rules), tokens, start);
    };
  };
}
