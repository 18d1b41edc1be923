import { counted, formatCount, isError, type Diagnostic } from "../../support/index.js";
import { excerptOf, positionOf } from "../text/diagnostics.js";
import { subjectOf, type MarkdownContext } from "./context.js";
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

/** Writes the comment that says why there is no plan. */
export function failureMarkdown(
  message: string,
  diagnostics: readonly Diagnostic[],
  context: MarkdownContext = {},
): string {
  const errors = diagnostics.filter(isError);
  if (errors.length === 0)
    return `## Schema check failed: no plan could be made\n\n${subjectOf(context)} could not be planned. ${prose(message)}\n`;
  const heading = `## Schema check failed: the schema has ${counted(errors.length, "error")}\n\n${subjectOf(context)} cannot be planned until you fix ${errors.length === 1 ? "this error" : "these errors"}:`;
  const render = (limit: number): string =>
    `${heading}\n\n${bulletList(errors, limit, withExcerpt)}\n`;
  return render(largestFitting(MOST_ERRORS, context.limit ?? MARKDOWN_LIMITS.comment, render));
}
