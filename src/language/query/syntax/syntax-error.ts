// Builds the message for a syntax error in a query file.
import { spanOf, STRING, type Token } from "../../../../grammar/tokens.js";
import { didYouMean, error, quote, type Finding } from "../../../support/index.js";
import type { Expectation } from "../../parser/earley.js";
import { describeToken, faultyPart, listExpected } from "../../parser/expected.js";
import { findMistake, type Mistake, type RejectedTokens } from "../../parser/mistakes.js";
import { traversalName } from "../names.js";

const WORDS: Partial<Record<string, string>> = {
  "%name": "a name",
  "%reserved": "a name",
  "%boolean": "a name",
  "%variable": "a variable",
  "%typeName": "a type",
  "%builtInType": "a type",
  "%integer": "a number",
  "%string": "a string",
  "%field": "a name",
  "%operator": "a comparison",
};

const BY_RULE: Partial<Record<string, string>> = {
  literal: "a value",
  comparator: "a comparison",
  operator: "a comparison",
  blockOpening: "a clause",
  aggregate: "a clause",
  edge: "an edge",
  selector: "an edge",
  anyEdge: "an edge",
};

/** These words can continue any expression. They are rarely what was meant, so messages leave them out. */
const CONTINUATIONS = new Set(["and", "or", "is", "not"]);

function describeExpected(expected: readonly Expectation[]): string {
  const startsValue = expected.some(({ rule }) => rule === "literal");
  return listExpected(
    expected
      .filter(
        ({ symbol, rule }) => !CONTINUATIONS.has(symbol) && !(rule === "operand" && startsValue),
      )
      .map(({ symbol, rule }) => BY_RULE[rule] ?? WORDS[symbol] ?? quote(symbol)),
  );
}

const ADVICE: readonly [RegExp, string][] = [
  [/^null\b/, 'There is no null value. Write "is null".'],
  [/^-\d/, "A number literal cannot have a minus sign. Pass a negative number as a parameter."],
  [/^[-+/%]/, "Queries do not support arithmetic."],
  [/^['\u2018\u2019\u201c\u201d]/, "Strings need straight double quotes."],
  [/^#/, 'A comment starts with "//".'],
  [/^(&&|\|\||!)/, 'Write "and", "or" or "not".'],
  [/^\$[A-Z]/, "A variable must start with a lower-case letter."],
];

const knownMistake: Mistake = ({ token, rest }) => {
  const advice = ADVICE.find(([pattern]) => pattern.test(rest))?.[1];
  return advice !== undefined && error("", spanOf(faultyPart(token)), advice);
};

const doubleEquals: Mistake = ({ token, near }) =>
  token.text === "=" &&
  near(-1) === "=" &&
  error("", spanOf(token), 'To test for equality, write "=" instead of "==".');

const upperCaseEdge: Mistake = ({ token, previous, near }) =>
  token.type === "typeName" &&
  previous?.type === "variable" &&
  near(1).startsWith("$") &&
  near(2) !== ":" &&
  error(
    "",
    spanOf(token),
    `In a traversal, an edge must start with a lower-case letter. Write ${quote(traversalName(token.text))}.`,
  );

const reservedWord: Mistake = ({ token }) =>
  token.type === "reserved" &&
  error(
    "",
    spanOf(token),
    `${quote(token.text)} is a reserved word, so it cannot be used here. If it names an edge, write it in quotes.`,
  );

export function querySyntaxError(
  rejected: RejectedTokens,
  expected: readonly Expectation[],
): Finding {
  const mistake = findMistake(rejected, [knownMistake, doubleEquals, upperCaseEdge, reservedWord]);
  if (mistake) return mistake;
  const found = faultyPart(rejected.tokens[rejected.index] as Token);
  const keywords = expected.map(({ symbol }) => symbol).filter((symbol) => /^[a-z@]/.test(symbol));
  const near = /^[a-z@]/.test(found.text) ? didYouMean(found.text, keywords) : "";
  return error(
    "",
    spanOf(found),
    `Expected ${describeExpected(expected)}, but found ${describeToken(found)}.${near}`,
  );
}

const NEXT_LANGUAGE = [
  /^gq \d ;/,
  /\bmatch \{ (?:[^{}]|\{[^{}]*\}){0,2000}\} where /,
  /\bmatch \{ [^{}()[\]]{0,2000} , /,
  /\b(?:let|update|delete) \$/,
  /\bfrom \w+ \( /,
  /\boptional \{|\bnot exists\b|\bmatch_terms \(|\b(?:upsert|replace) [A-Z]|@src :/,
  /[(,] \$\w+ : [\w?[\] ]{1,30} = /,
];

/**
 * Guesses whether a file that does not parse is in GQ 3, the next query language. A file does not have to
 * say which language it uses.
 */
export function looksLikeNextLanguage(text: string): boolean {
  const code = text.replace(new RegExp(`${STRING.source}|//.*`, "g"), " ");
  const words = (code.match(/[$@]?\w+|\S/g) ?? []).join(" ");
  return NEXT_LANGUAGE.some((pattern) => pattern.test(`${words} `));
}
