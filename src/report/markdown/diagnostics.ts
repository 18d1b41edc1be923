import { counted, formatCount, isError, type Diagnostic } from "../../support/index.js";
import { excerptOf, positionOf } from "../text/diagnostics.js";
import { titleLines, type MarkdownContext } from "./context.js";
import { code, fenced, prose } from "./escape.js";
import { largestFitting, MARKDOWN_LIMITS } from "./fit.js";

const MOST_ERRORS = 50;

export function bulletList<T>(
  items: readonly T[],
  limit: number,
  render: (item: T) => string,
): string {
  const hidden = items.length - limit;
  return [
    ...items.slice(0, limit).map(render),
    ...(hidden > 0 ? [`…and ${formatCount(hidden)} more.`] : []),
  ]
    .map((line) => `- ${line}`)
    .join("\n");
}

export const diagnosticLine = (diagnostic: Diagnostic): string =>
  `${code(positionOf(diagnostic))}: ${prose(diagnostic.message)}`;

function withExcerpt(diagnostic: Diagnostic): string {
  const excerpt = excerptOf(diagnostic, 100);
  return diagnosticLine(diagnostic) + (excerpt ? `\n\n${fenced("text", excerpt, "  ")}\n` : "");
}

/** Why there is no plan. */
export function failureMarkdown(
  message: string,
  diagnostics: readonly Diagnostic[],
  context: MarkdownContext = {},
): string {
  const errors = diagnostics.filter(isError);
  if (errors.length === 0)
    return `${titleLines("No plan could be made", context)} **The check failed.**\n\nCause: ${prose(message)}\n`;
  const heading = `${titleLines(`Invalid schema: ${counted(errors.length, "error")}`, context)} **The check failed:** no plan can be made until ${errors.length === 1 ? "it is" : "they are"} mended.`;
  const render = (limit: number): string =>
    `${heading}\n\n${bulletList(errors, limit, withExcerpt)}\n`;
  return render(largestFitting(MOST_ERRORS, context.limit ?? MARKDOWN_LIMITS.comment, render));
}
