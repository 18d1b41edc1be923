// What a comment knows beyond its plans.
import { code } from "./escape.js";

export interface MarkdownContext {
  /** The schema's or the cluster's file. */
  readonly subject?: string;
  readonly head?: string;
  /** Where the commands must be run, from the top of the repository. */
  readonly folder?: string;
  /** The address of a line, at the head or at another commit. */
  readonly linkTo?: (file: string, line: number | undefined, commit?: string) => string;
  /** The largest size in bytes. The default is the limit of a GitHub comment. */
  readonly limit?: number;
}

export const blocks = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

export const foldedBlock = (summary: string, ...parts: string[]): string =>
  blocks(`<details><summary>${summary}</summary>`, ...parts, "</details>");

/** Names the file and the commit that a comment is about, as far as they are known. */
export const subjectOf = ({ subject, head }: MarkdownContext): string =>
  [subject === undefined ? "The schema" : code(subject), head && `at ${code(head.slice(0, 7))}`]
    .filter(Boolean)
    .join(" ");

export function placeLink(
  file: string,
  line: number | undefined,
  { linkTo }: MarkdownContext,
  commit?: string,
): string {
  const label = code(line === undefined ? file : `${file}:${line}`);
  return linkTo ? `[${label}](${linkTo(file, line, commit)})` : label;
}
