import nearley from "nearley";
import type { Token } from "../../../grammar/tokens.js";

/** A terminal that could have come next, and the rule that wanted it. */
export interface Expectation {
  readonly symbol: string;
  readonly rule: string;
}

export interface ParseFailure {
  /** The index of the first token that does not fit. It is past the last token if the text ends too early. */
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

  /** Disables nearley's own error report, which is slow, recurses without limit, and is never shown. */
  reportError(): string {
    return "";
  }

  failure(): ParseFailure {
    return { index: this.current, expected: this.expected() };
  }

  expected(): Expectation[] {
    return (this.table[this.current]?.scannable ?? []).flatMap(({ rule, dot }) => {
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

/** Returns every parse of the tokens, or the failure. The grammar is unambiguous, so there is at most one. */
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

/** A parse that takes one token at a time, for a phrase whose end is not known. */
export interface OpenParse<T> {
  /** Takes a token that `expected` allows. */
  feed(token: Token): void;
  /** The parse of the tokens so far, if they form a complete phrase. */
  reading(): T | undefined;
  expected(): Expectation[];
}

export function openParse<T>(grammar: nearley.Grammar): OpenParse<T> {
  const queue: Token[] = [];
  const lexer = { ...feeder([]), next: () => queue.pop() as nearley.Token | undefined };
  const parser = new Parser(grammar, { lexer });
  return {
    feed(token) {
      queue.push(token);
      parser.feed("");
    },
    reading: () => (parser.results as T[] | undefined)?.[0],
    expected: () => parser.expected(),
  };
}
