import { spanOf, type Token } from "../../../../grammar/tokens.js";
import { clip, didYouMean, error, listed, quote, type Finding } from "../../../support/index.js";
import type { Expectation, ParseFailure } from "../../parser/earley.js";
import { findCommonMistake } from "./common-mistakes.js";

const KEYWORDS = ["node", "edge", "interface", "implements"];

const WORD_BY_RULE: Record<string, string> = {
  declaration: "a type name",
  interfaces: "an interface name",
  members: "a property",
  plainType: "a type",
};

const TERMINALS: Record<string, string> = {
  "%number": "a number",
  "%string": "a string",
  "%enumValue": "an enum value",
  "%annotationName": "an annotation",
  "%constraintName": "an annotation",
};

/** What could have come next, in the user's words, less what is only tolerated. */
function describeExpected(expected: readonly Expectation[]): string {
  const wanted = expected.filter(({ symbol, rule }) => {
    if (rule === "plainType") return symbol !== "enum" && symbol !== "[" && symbol !== "(";
    if (rule === "argument") return symbol === "%number" || symbol === "%word";
    return !(rule === "members" && symbol === ",") && !(rule === "annotation" && symbol === "(");
  });
  const names = (wanted.length > 0 ? wanted : expected).map(({ symbol, rule }) =>
    symbol === "%word" ? (WORD_BY_RULE[rule] ?? "a name") : (TERMINALS[symbol] ?? quote(symbol)),
  );
  const isPhrase = (name: string): number => Number(!name.startsWith('"'));
  return listed(
    [...new Set(names)].sort((a, b) => isPhrase(b) - isPhrase(a)),
    "or",
  );
}

/** A stray token holds the rest of the text; only its first character is at fault. */
function trimmed(token: Token): Token {
  if (token.type !== "stray") return token;
  return { ...token, text: String.fromCodePoint(token.text.codePointAt(0) ?? 0) };
}

function endedEarly(tokens: readonly Token[], expected: readonly Expectation[]): Finding {
  const brace = tokens.findLast((token) => token.text === "{");
  if (brace && expected.some(({ symbol }) => symbol === "}")) {
    return error(
      "unclosed-body",
      spanOf(brace),
      'This "{" is never closed. Add "}" after the last property.',
    );
  }
  const last = tokens.at(-1);
  const end = last ? spanOf(last).end : 0;
  return error(
    "syntax",
    { start: end, end },
    `Expected ${describeExpected(expected)}, but the declaration ends here.`,
  );
}

export function syntaxError(
  text: string,
  tokens: readonly Token[],
  { index, expected }: ParseFailure,
): Finding {
  const mistake = findCommonMistake({ text, tokens, index });
  if (mistake) return mistake;
  const token = tokens[index];
  if (!token) return endedEarly(tokens, expected);
  const found = trimmed(token);
  const shown = found.type === "string" ? `the string ${clip(found.text, 30)}` : quote(found.text);
  const keywords = KEYWORDS.filter((keyword) => expected.some(({ symbol }) => symbol === keyword));
  const near = found.type === "word" ? didYouMean(found.text, keywords) : "";
  return error(
    "syntax",
    spanOf(found),
    `Expected ${describeExpected(expected)}, but found ${shown}.${near}`,
  );
}
