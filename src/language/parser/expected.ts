// Describes, for an error message, what a parser expected and what it found.
import type { Token } from "../../../grammar/tokens.js";
import { clip, listed, quote } from "../../support/index.js";

/** Lists each expected item once, with descriptions such as "a name" before quoted symbols. */
export function listExpected(names: readonly string[]): string {
  const isPhrase = (name: string): number => Number(!name.startsWith('"'));
  return listed(
    [...new Set(names)].sort((a, b) => isPhrase(b) - isPhrase(a)),
    "or",
  );
}

/** A stray token holds the rest of the text; only its first character is at fault. */
export function faultyPart(token: Token): Token {
  if (token.type !== "stray") return token;
  return { ...token, text: String.fromCodePoint(token.text.codePointAt(0) ?? 0) };
}

export const describeToken = ({ type, text }: Token): string =>
  type === "string"
    ? `the string ${clip(text, 30)}`
    : type === "end"
      ? "the end of the file"
      : quote(text);
