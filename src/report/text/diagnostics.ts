import {
  counted,
  fitting,
  isError,
  listed,
  printable,
  truncate,
  widthOf,
  type Diagnostic,
} from "../../support/index.js";
import { paragraphs, WIDTH, type Colors } from "./layout.js";

const MOST_SHOWN = 100;
const LEAD_WIDTH = 50;

/** The source line, cut to `width` columns around the fault, and a line of carets under it. */
export function excerptOf(
  { excerpt }: Diagnostic,
  width: number,
): [source: string, carets: string] | undefined {
  const fault = printable(excerpt.fault);
  const after = printable(excerpt.after);
  let before = printable(excerpt.before);
  if (before + fault + after === "") return undefined;
  const excess = widthOf(before) - LEAD_WIDTH;
  if (excess > 0 && widthOf(before + fault) > width)
    before = `…${before.slice(fitting(before, excess).length)}`;
  const indent = widthOf(before);
  return [
    truncate(before + fault + after, width),
    " ".repeat(indent) + "^".repeat(Math.max(1, Math.min(widthOf(fault), width - indent))),
  ];
}

/** `file:line:column`, the form that editors and terminals open. */
export const positionOf = ({ file, line, column }: Diagnostic): string =>
  `${file}:${line}:${column}`;

function diagnosticLines(diagnostic: Diagnostic, colors: Colors): string[] {
  const { severity, message, code, line } = diagnostic;
  const paint = isError(diagnostic) ? colors.red : colors.yellow;
  const headline = `${colors.bold(`${printable(positionOf(diagnostic))}:`)} ${paint(`${severity}:`)} ${printable(message)} ${colors.dim(`[${code}]`)}`;
  const gutter = `  ${line} | `;
  const excerpt = excerptOf(diagnostic, WIDTH - gutter.length);
  return excerpt
    ? [
        headline,
        colors.dim(gutter) + excerpt[0],
        colors.dim("| ".padStart(gutter.length)) + paint(excerpt[1]),
      ]
    : [headline];
}

export function countDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(isError).length;
  const warnings = diagnostics.length - errors;
  return listed([
    ...(errors > 0 ? [counted(errors, "error")] : []),
    ...(warnings > 0 ? [counted(warnings, "warning")] : []),
  ]);
}

/** The first `limit` diagnostics, in their order. Warnings never crowd out an error. */
export function mostSevere(diagnostics: readonly Diagnostic[], limit: number): Diagnostic[] {
  const kept = new Set(
    [
      ...diagnostics.filter(isError),
      ...diagnostics.filter((diagnostic) => !isError(diagnostic)),
    ].slice(0, limit),
  );
  return diagnostics.filter((diagnostic) => kept.has(diagnostic));
}

export function diagnosticsText(diagnostics: readonly Diagnostic[], colors: Colors): string {
  const shown = mostSevere(diagnostics, MOST_SHOWN);
  const hidden = diagnostics.length - shown.length;
  const rest = hidden > 0 ? [`…and ${counted(hidden, "more", "more")}, which --json lists.`] : [];
  return paragraphs([...shown.map((diagnostic) => diagnosticLines(diagnostic, colors)), rest]);
}
