// Syntax errors whose cause can be named. These are the ones that schemas and queries share.
import { spanOf, type Span, type Token } from "../../../grammar/tokens.js";
import { error, type Finding } from "../../support/index.js";

export interface RejectedTokens {
  readonly text: string;
  readonly tokens: readonly Token[];
  /** The index of the first token that does not fit. */
  readonly index: number;
}

export interface Surroundings {
  readonly token: Token;
  readonly previous: Token | undefined;
  /** The text of the token this many places after the one that does not fit. */
  readonly near: (distance: number) => string;
  /** The first 100 characters from the start of the token that does not fit. */
  readonly rest: string;
  readonly rejected: RejectedTokens;
}

export type Mistake = (surroundings: Surroundings) => Finding | false;

export const startOf = ({ offset }: Token, length: number): Span => ({
  start: offset,
  end: offset + length,
});

const mergeConflict: Mistake = ({ token, rejected: { text } }) => {
  const line = text.lastIndexOf("\n", token.offset) + 1;
  const start = line + text.slice(line, token.offset + 1).search(/[^ \t]|$/);
  return (
    /^(<{7}|={7}|>{7}|\|{7})/.test(text.slice(start, start + 100)) &&
    error(
      "merge-conflict",
      { start, end: start + 7 },
      "This is a merge conflict marker. Resolve the conflict and remove the markers.",
    )
  );
};

// A string with no closing quote ends at the next string's opening quote, so the parser stops far from the
// cause.
const runawayString: Mistake = ({ token, previous }) =>
  previous?.type === "string" &&
  previous.text.includes("\n") &&
  token.offset === spanOf(previous).end &&
  error(
    "unclosed-string",
    startOf(previous, 1),
    "This string continues on a later line. Is its closing quote missing?",
  );

const unclosedString: Mistake = ({ token }) =>
  token.type === "unclosedString" &&
  error(
    "unclosed-string",
    startOf(token, 1),
    "This string is never closed. Add the closing quote.",
  );

const unclosedComment: Mistake = ({ token }) =>
  token.type === "unclosedComment" &&
  error("unclosed-comment", startOf(token, 2), 'This comment is never closed. Add "*/".');

/** Tries the shared mistakes, and then a language's `own`, in order. */
export function findMistake(
  rejected: RejectedTokens,
  own: readonly Mistake[],
): Finding | undefined {
  const { text, tokens, index } = rejected;
  const token = tokens[index];
  if (!token) return undefined;
  const surroundings: Surroundings = {
    token,
    previous: tokens[index - 1],
    near: (distance) => tokens[index + distance]?.text ?? "",
    rest: text.slice(token.offset, token.offset + 100),
    rejected,
  };
  for (const mistake of [mergeConflict, runawayString, unclosedString, unclosedComment, ...own]) {
    const found = mistake(surroundings);
    if (found) return found;
  }
  return undefined;
}
