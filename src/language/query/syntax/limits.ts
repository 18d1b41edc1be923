import { spanOf, type Token } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import { formatCount, QUERY_LIMITS } from "../../../support/index.js";
import { QueryFault } from "../fault.js";
import { hasFeature } from "../levels.js";

const ENGINE_NESTING = 64;
/** The engine gives this limit only roughly. */
const ENGINE_CHAIN = 256;

const isOpening = (text: string): boolean => text === "(" || text === "{" || text === "[";
const isClosing = (text: string): boolean => text === ")" || text === "}" || text === "]";

/**
 * Enforces the limits on a query's size. They bound the depth of its tree, and so of any recursion over it.
 */
export function checkQueryLimits(tokens: readonly Token[], release: Release): void {
  let depth = 0;
  let connectives = 0;
  let length = 0;
  let chain = 0;
  const hasLimits = hasFeature(release, "sizeLimits");
  const check = (what: keyof typeof QUERY_LIMITS, count: number, token: Token): void => {
    if (count > QUERY_LIMITS[what])
      throw new QueryFault(
        "limit",
        spanOf(token),
        `The query exceeds the limit of ${formatCount(QUERY_LIMITS[what])} ${what}.`,
      );
  };
  for (const token of tokens) {
    const { type, text } = token;
    if (type === "punctuation") {
      if (isOpening(text)) {
        if (++depth > ENGINE_NESTING && hasLimits)
          throw new QueryFault(
            "Q006",
            spanOf(token),
            `The query is nested more than ${ENGINE_NESTING} levels deep.`,
          );
        check("levels of nesting", depth, token);
      } else if (isClosing(text)) {
        if (--depth <= 1 && text === "}") chain = 0;
        if (depth <= 0) depth = connectives = length = 0;
      }
      check("tokens", length, token);
    } else if (text === "where" && depth === 1) {
      // Each statement of a mutation has a condition of its own.
      chain = 0;
    } else if (text === "and" || text === "or" || text === "not") {
      if (text !== "not" && ++chain > ENGINE_CHAIN && hasLimits)
        throw new QueryFault(
          "Q006",
          spanOf(token),
          `The query has more than ${ENGINE_CHAIN} uses of "and" and "or". To test for many values, use "in" with a list.`,
        );
      check("uses of and, or and not", ++connectives, token);
    }
    length++;
  }
}
