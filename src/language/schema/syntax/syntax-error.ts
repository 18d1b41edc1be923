import { spanOf, type Token } from "../../../../grammar/tokens.js";
import { didYouMean, error, quote, type Finding } from "../../../support/index.js";
import type { Expectation, ParseFailure } from "../../parser/earley.js";
import { describeToken, faultyPart, listExpected } from "../../parser/expected.js";
import { findMistake } from "../../parser/mistakes.js";
import { SCHEMA_MISTAKES } from "./common-mistakes.js";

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

/** Describes what could have come next, in the user's words. Syntax that is only tolerated is left out. */
function describeExpected(expected: readonly Expectation[]): string {
  const wanted = expected.filter(({ symbol, rule }) => {
    if (rule === "plainType") return symbol !== "enum" && symbol !== "[" && symbol !== "(";
    if (rule === "argument") return symbol === "%number" || symbol === "%word";
    return !(rule === "members" && symbol === ",") && !(rule === "annotation" && symbol === "(");
  });
  const names = (wanted.length > 0 ? wanted : expected).map(({ symbol, rule }) =>
    symbol === "%word" ? (WORD_BY_RULE[rule] ?? "a name") : (TERMINALS[symbol] ?? quote(symbol)),
  );
  return listExpected(names);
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
  const mistake = findMistake({ text, tokens, index }, SCHEMA_MISTAKES);
  if (mistake) return mistake;
  const token = tokens[index];
  if (!token) return endedEarly(tokens, expected);
  const found = faultyPart(token);
  const shown = describeToken(found);
  const keywords = KEYWORDS.filter((keyword) => expected.some(({ symbol }) => symbol === keyword));
  const near = found.type === "word" ? didYouMean(found.text, keywords) : "";
  return error(
    "syntax",
    spanOf(found),
    `Expected ${describeExpected(expected)}, but found ${shown}.${near}`,
  );
}
