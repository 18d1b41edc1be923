import { counted, formatCount, isError, type Diagnostic } from "../../support/index.js";
import { excerptOf, positionOf } from "../text/diagnostics.js";
import { code, fenced, prose } from "./escape.js";
import { largestFitting } from "./fit.js";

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
export function failureMarkdown(message: string, diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(isError);
  if (errors.length === 0) return `## No plan could be made\n\nCause: ${prose(message)}\n`;
  const heading = `## Invalid schema: ${counted(errors.length, "error")}\n\nNo plan can be made until ${errors.length === 1 ? "it is" : "they are"} mended.`;
  return largestFitting(
    MOST_ERRORS,
    (limit) => `${heading}\n\n${bulletList(errors, limit, withExcerpt)}\n`,
  );
}
