import { spanOf, type Token } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import { formatCount, QUERY_LIMITS } from "../../../support/index.js";
import { QueryFault } from "../fault.js";

const ENGINE_NESTING = 64;

const isOpening = (text: string): boolean => text === "(" || text === "{" || text === "[";
const isClosing = (text: string): boolean => text === ")" || text === "}" || text === "]";

/** These bound the depth of a tree, and so of every walk over one. */
export function checkQueryLimits(tokens: readonly Token[], release: Release): void {
  let depth = 0;
  let connectives = 0;
  let length = 0;
  const check = (what: keyof typeof QUERY_LIMITS, count: number, token: Token): void => {
    if (count > QUERY_LIMITS[what])
      throw new QueryFault(
        "limit",
        spanOf(token),
        `The query passes the limit of ${formatCount(QUERY_LIMITS[what])} ${what}.`,
      );
  };
  for (const token of tokens) {
    const { type, text } = token;
    if (type === "punctuation") {
      if (isOpening(text)) {
        // The braces of the query and of its match are no nesting.
        if (++depth > ENGINE_NESTING + 2 && release.limitsNesting)
          throw new QueryFault(
            "Q006",
            spanOf(token),
            `This is nested more than ${ENGINE_NESTING} deep.`,
          );
        check("levels of nesting", depth, token);
      } else if (isClosing(text) && --depth <= 0) {
        depth = connectives = length = 0;
      }
      check("tokens", length, token);
    } else if (text === "and" || text === "or" || text === "not") {
      check("uses of and, or and not", ++connectives, token);
    }
    length++;
  }
}
