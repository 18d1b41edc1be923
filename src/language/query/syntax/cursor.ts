// Walks a file's tokens phrase by phrase, and remembers how far any attempt got.
import rules from "../../../../grammar/query/query.generated.js";
import type {
  Assignment,
  Binding,
  BlockOpening,
  Expression,
  MutationOpening,
  Ordering,
  ReturnItem,
  Signature,
  Traversal,
} from "../../../../grammar/query/tree.js";
import { endOf, type Token, type Word } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import type { Expectation } from "../../parser/earley.js";
import { phraseReaders, type PhraseReader } from "../../parser/phrases.js";
import { QueryFault, syntaxCode } from "../fault.js";
import { querySyntaxError } from "./syntax-error.js";

interface Phrases {
  signature: Signature;
  setting: Word;
  matchOpening: Token;
  blockOpening: BlockOpening;
  closing: Token;
  blockBound: Expression;
  binding: Binding;
  traversal: Traversal;
  expression: Expression;
  returnOpening: Word | null;
  returnItem: ReturnItem;
  ordering: Ordering;
  mutationOpening: MutationOpening;
  assignment: Assignment;
  where: Expression;
}

const readers = new Map<string, PhraseReader<unknown>>();
let readerFor: ReturnType<typeof phraseReaders> | undefined;

function readerOf(symbol: string): PhraseReader<unknown> {
  let reader = readers.get(symbol);
  if (!reader) {
    readerFor ??= phraseReaders(rules.ParserRules, ({ type }) => type === "reserved");
    readers.set(symbol, (reader = readerFor(symbol)));
  }
  return reader;
}

export class Cursor {
  index = 0;
  #furthest = 0;
  #expected: (readonly Expectation[])[] = [];

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
    readonly release: Release,
  ) {}

  get token(): Token {
    return this.tokens[this.index] as Token;
  }

  /** Where the last phrase ended. */
  get end(): number {
    return endOf(this.tokens[this.index - 1] ?? this.token);
  }

  maybe<Name extends keyof Phrases>(symbol: Name): Phrases[Name] | undefined {
    const { found, index, expected } = readerOf(symbol)(this.tokens, this.index);
    if (index > this.#furthest) this.#expected = [expected];
    else if (index === this.#furthest) this.#expected.push(expected);
    this.#furthest = Math.max(this.#furthest, index);
    if (found) this.index = found.end;
    return found?.value as Phrases[Name] | undefined;
  }

  take<Name extends keyof Phrases>(symbol: Name): Phrases[Name] {
    const phrase = this.maybe(symbol);
    return phrase === undefined ? this.fail() : phrase;
  }

  oneOrMore<T>(read: () => T | undefined): T[] {
    const items: T[] = [];
    for (let item = read(); item !== undefined; item = read()) items.push(item);
    return items.length > 0 ? items : this.fail();
  }

  fail(): never {
    const { text, tokens } = this;
    const found = querySyntaxError({ text, tokens, index: this.#furthest }, this.#expected.flat());
    throw new QueryFault(syntaxCode(this.release), found, found.message);
  }
}
