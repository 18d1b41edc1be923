import nearley from "nearley";
import type { Token } from "../../../grammar/tokens.js";

/** A terminal that could have come next, and the rule that wanted it. */
export interface Expectation {
  readonly symbol: string;
  readonly rule: string;
}

export interface ParseFailure {
  /** The first token that does not fit; past the last one if the text stops short. */
  readonly index: number;
  readonly expected: readonly Expectation[];
}

export type ParseResult<T> = { readonly readings: T[] } | ParseFailure;

interface ChartState {
  readonly dot: number;
  readonly rule: { name: string; symbols: ({ literal: string } | { type: string })[] };
}

class Parser extends nearley.Parser {
  declare readonly table: { readonly scannable: readonly ChartState[] }[];

  /** nearley's own report is slow, recurses without bound, and is never shown. */
  reportError(): string {
    return "";
  }

  failure(): ParseFailure {
    const expected = (this.table[this.current]?.scannable ?? []).flatMap(({ rule, dot }) => {
      const terminal = rule.symbols[dot];
      return terminal
        ? [
            {
              symbol: "literal" in terminal ? terminal.literal : `%${terminal.type}`,
              rule: rule.name,
            },
          ]
        : [];
    });
    return { index: this.current, expected };
  }
}

function feeder(tokens: readonly Token[]): nearley.Lexer {
  let index = 0;
  return {
    reset: () => undefined,
    next: () => tokens[index++] as nearley.Token | undefined,
    save: () => ({}),
    formatError: () => "",
  };
}

/** Every reading of the tokens: exactly one, since the grammar is unambiguous. */
export function earley<T>(grammar: nearley.Grammar, tokens: readonly Token[]): ParseResult<T> {
  const parser = new Parser(grammar, { lexer: feeder(tokens) });
  try {
    parser.feed("");
  } catch (thrown) {
    if (thrown instanceof Error && "token" in thrown) return parser.failure();
    throw thrown;
  }
  return parser.results.length > 0 ? { readings: parser.results as T[] } : parser.failure();
}

export const grammarOf = (start: string, rules: nearley.ParserRule[]): nearley.Grammar =>
  nearley.Grammar.fromCompiled({ ParserRules: rules, ParserStart: start });
