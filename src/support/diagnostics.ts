import type { Span } from "../../grammar/tokens.js";
import type { Edit } from "./edits.js";
import { locate, type Location, type Source } from "./source.js";

/** A fault at a place in a schema's text. */
export interface Finding extends Span {
  /**
   * `refused` means that the engine cannot read the text as it was meant. `suspect` means that the engine
   * can read the text, but it looks like a mistake.
   */
  readonly level: "error" | "refused" | "suspect";
  readonly code: string;
  readonly message: string;
  /** The edits that rewrite the text into the form that the engine reads. They must be applied together. */
  readonly edits?: readonly Edit[];
  /**
   * True if the fault applies only to new graphs. A graph made by an early release keeps the old naming
   * rules.
   */
  readonly inNewGraphsOnly?: boolean;
}

export type OnFinding = (finding: Finding) => void;

const finding =
  (level: Finding["level"]) =>
  (code: string, { start, end }: Span, message: string, edits?: readonly Edit[]): Finding => ({
    level,
    code,
    message,
    start,
    end,
    edits,
  });

export const error = finding("error");
export const refused = finding("refused");
export const suspect = finding("suspect");

export function shifted<T extends Span>(span: T, by: number): T {
  return { ...span, start: span.start + by, end: span.end + by };
}

/** Wraps `report` for findings whose offsets are relative to `offset`. */
export function reportFrom(offset: number, report: OnFinding): OnFinding {
  return (found) =>
    report({ ...shifted(found, offset), edits: found.edits?.map((edit) => shifted(edit, offset)) });
}

export interface Diagnostic extends Location {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  /** The source line, cut short if it is long, split around the fault. */
  readonly excerpt: { readonly before: string; readonly fault: string; readonly after: string };
  /** Whether `schema check --fix` can fix the fault. */
  readonly fixable: boolean;
}

const EXCERPT_REACH = 200;

export function toDiagnostic(source: Source, found: Finding): Diagnostic {
  const location = locate(source, found.start);
  const lineStart = found.start - Math.min(location.column - 1, EXCERPT_REACH);
  const [rest = ""] = source.text
    .slice(found.start, found.start + EXCERPT_REACH)
    .split(/[\r\n]/, 1);
  const length = found.end - found.start;
  return {
    severity: found.level === "error" ? "error" : "warning",
    code: found.code,
    message: found.message,
    ...location,
    excerpt: {
      before: source.text.slice(lineStart, found.start),
      fault: rest.slice(0, length),
      after: rest.slice(length),
    },
    fixable: found.edits !== undefined,
  };
}

/**
 * Converts findings to diagnostics, in the order of the text. Duplicates are removed, because a fault in an
 * interface is found again in every node that inherits it.
 */
export function toDiagnostics(source: Source, findings: readonly Finding[]): Diagnostic[] {
  const distinct = new Map(findings.map((found) => [`${found.start} ${found.message}`, found]));
  return [...distinct.values()]
    .sort((a, b) => a.start - b.start)
    .map((found) => toDiagnostic(source, found));
}

/** A warning about a file as a whole. */
export function fileWarning(code: string, file: string, message: string): Diagnostic {
  return toDiagnostic({ name: file, text: "" }, suspect(code, { start: 0, end: 0 }, message));
}

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === "error";

/** A schema that cannot be read, or hints that cannot be followed. */
export class SchemaError extends Error {
  override readonly name = "SchemaError";
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const [first, ...others] = diagnostics.filter(isError);
    const more = others.length > 0 ? ` (and ${others.length} more)` : "";
    super(
      first
        ? `${first.file}:${first.line}:${first.column}: ${first.message}${more}`
        : "The schema is invalid.",
    );
    this.diagnostics = diagnostics;
  }
}
