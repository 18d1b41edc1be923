// What every grammar shares: tokens and their places in a text.

export interface Token {
  readonly type: string;
  readonly text: string;
  readonly offset: number;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Word extends Span {
  readonly text: string;
}

/**
 * Matches a string literal, which ends at a quote that follows an even number of backslashes. A pattern
 * that loops over the escapes would overflow V8's stack.
 */
export const STRING = /"[^]*?(?<!\\)(?:\\\\)*"/;

export const endOf = (token: Token): number => token.offset + token.text.length;

export const spanOf = (token: Token): Span => ({ start: token.offset, end: endOf(token) });

export const wordOf = (token: Token): Word => ({
  text: token.text,
  start: token.offset,
  end: endOf(token),
});
