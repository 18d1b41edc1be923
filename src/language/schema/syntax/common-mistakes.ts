// Syntax errors whose cause can be named, tried in order.
import { spanOf, type Token } from "../../../../grammar/tokens.js";
import { clip, error, quote, type Finding } from "../../../support/index.js";

export interface RejectedTokens {
  readonly text: string;
  readonly tokens: readonly Token[];
  /** The first token that does not fit. */
  readonly index: number;
}

interface Surroundings {
  readonly token: Token;
  readonly previous: Token | undefined;
  /** The text of the token this many places after the one that does not fit. */
  readonly near: (distance: number) => string;
  /** The text from the token on. */
  readonly rest: string;
  readonly rejected: RejectedTokens;
}

type Mistake = (surroundings: Surroundings) => Finding | false;

const at = (token: Token, length: number): { start: number; end: number } => ({
  start: token.offset,
  end: token.offset + length,
});

const mergeConflict: Mistake = ({ token, rest }) =>
  /^(<{7}|={7}|>{7}|\|{7})/.test(rest) &&
  error(
    "merge-conflict",
    at(token, 7),
    "This is a merge conflict mark. Resolve the conflict and remove the marks.",
  );

// A missing quote pairs with the next string's opening one, so the parser stops far from the cause.
const runawayString: Mistake = ({ token, previous }) =>
  previous?.type === "string" &&
  previous.text.includes("\n") &&
  token.offset === spanOf(previous).end &&
  error(
    "unclosed-string",
    at(previous, 1),
    "This string runs on to a later line. Is its closing quote missing?",
  );

const unclosedString: Mistake = ({ token }) =>
  token.type === "unclosedString" &&
  error("unclosed-string", at(token, 1), "This string is never closed. Add the closing quote.");

const unclosedComment: Mistake = ({ token }) =>
  token.type === "unclosedComment" &&
  error("unclosed-comment", at(token, 2), 'This comment is never closed. Add "*/".');

const topLevelEnum: Mistake = ({ token, near }) =>
  token.text === "enum" &&
  near(2) === "{" &&
  error(
    "top-level-enum",
    spanOf(token),
    `An enum cannot be declared on its own. Write its values on each property that uses ${quote(near(1))}, as in "kind: enum(a, b)".`,
  );

const inheritance: Mistake = ({ token, near }) =>
  near(-2) === "node" &&
  (token.text === ":" || token.text === "extends") &&
  error(
    "node-inheritance",
    spanOf(token),
    `A node cannot extend a node. Put the shared properties in an interface, and write ${quote(`node ${near(-1)} implements ${near(1)}`)}.`,
  );

const genericType: Mistake = ({ previous, rest }) => {
  const inner = /^<\s*(\w+)/.exec(rest)?.[1];
  if (inner === undefined || previous?.type !== "word") return false;
  const spelling = /^(Option|Nullable|Maybe)/.test(previous.text)
    ? `${inner}?`
    : /^\d/.test(inner)
      ? `Vector(${inner})`
      : `[${inner}]`;
  return error(
    "generic-type",
    spanOf(previous),
    `A type takes no parameters in angle brackets. Write ${quote(spelling)}.`,
  );
};

const bracketsAfterType: Mistake = ({ token, near }) =>
  token.text === "[" &&
  near(1) === "]" &&
  near(-2) === ":" &&
  error(
    "syntax",
    spanOf(token),
    `The brackets of a list go around its type. Write ${quote(`[${near(-1)}]`)}.`,
  );

const optionalName: Mistake = ({ token, near }) =>
  token.text === "?" &&
  near(1) === ":" &&
  error(
    "syntax",
    spanOf(token),
    `The "?" goes after the type. Write ${quote(`${near(-1)}: ${near(2)}?`)}.`,
  );

const missingColon: Mistake = ({ token, previous, near, rejected }) =>
  token.type === "word" &&
  previous?.type === "word" &&
  /^([A-Z]|enum$)/.test(token.text) &&
  near(-2) !== "," &&
  (near(-2) === "edge" ||
    rejected.tokens.slice(0, rejected.index).some(({ text }) => text === "{")) &&
  error(
    "syntax",
    spanOf(token),
    `Expected ":" after ${quote(previous.text)}. Write ${quote(`${previous.text}: ${token.text}`)}.`,
  );

const defaultValue: Mistake = ({ token, near }) =>
  token.text === "=" &&
  (near(-2) === ":" || near(-1) === "?") &&
  error("syntax", spanOf(token), "A property cannot have a default value.");

const STRAY_ADVICE: [RegExp, string][] = [
  [/^;/, "Properties need no separator. Remove it."],
  [/^!/, 'A property is required unless its type ends in "?". Remove it.'],
  [/^['\u2018\u2019\u201c\u201d]/, "Strings take straight double quotes, and enum values none."],
  [/^"/, "Enum values are written without quotes."],
  [/^\p{L}/u, "Names are made of ASCII letters, digits and underscores."],
];

const strayCharacter: Mistake = ({ token }) => {
  const advice =
    token.type === "stray" && STRAY_ADVICE.find(([pattern]) => pattern.test(token.text))?.[1];
  if (!advice) return false;
  const character = String.fromCodePoint(token.text.codePointAt(0) ?? 0);
  return error(
    "syntax",
    at(token, character.length),
    `Unexpected character ${clip(character, 2)} here. ${advice}`,
  );
};

const MISTAKES = [
  mergeConflict,
  runawayString,
  unclosedString,
  unclosedComment,
  topLevelEnum,
  inheritance,
  genericType,
  bracketsAfterType,
  optionalName,
  missingColon,
  defaultValue,
  strayCharacter,
];

export function findCommonMistake(rejected: RejectedTokens): Finding | undefined {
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
  for (const mistake of MISTAKES) {
    const found = mistake(surroundings);
    if (found) return found;
  }
  return undefined;
}
