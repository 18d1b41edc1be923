import { cached } from "./cache.js";
import { lastIndexAtMost } from "./lists.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

export interface Source {
  /** A path, or a description such as a URL, that messages show. */
  readonly name: string;
  readonly text: string;
  /** How the text was stored; UTF-8 if left out. */
  readonly encoding?: Encoding;
}

export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export const BYTE_ORDER_MARK = "\ufeff";

const lineStarts = cached(({ text }: Source): readonly number[] => {
  const lineEnd = lineEndOf(text).slice(-1);
  const starts = [text.startsWith(BYTE_ORDER_MARK) ? 1 : 0];
  for (let at = text.indexOf(lineEnd); at >= 0; at = text.indexOf(lineEnd, at + 1))
    starts.push(at + 1);
  return starts;
});

export function locate(source: Source, offset: number): Location {
  // A fault of the whole file is at offset 0. Such a file may be huge, so its lines are not indexed.
  const starts = offset === 0 ? [0] : lineStarts(source);
  const index = Math.max(0, lastIndexAtMost(starts, offset));
  const column = Math.max(0, offset - (starts[index] ?? 0)) + 1;
  return { file: source.name, line: index + 1, column };
}

/** The line end that a text uses, judged by its first line. */
export function lineEndOf(text: string): string {
  const first = text.indexOf("\n");
  if (first < 0) return text.includes("\r") ? "\r" : "\n";
  return text[first - 1] === "\r" ? "\r\n" : "\n";
}

export function splitLines(text: string): string[] {
  const lineEnd = !text.includes("\r") ? "\n" : lineEndOf(text) === "\r" ? "\r" : /\r?\n/;
  const lines = text.replace(/^\ufeff/, "").split(lineEnd);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

export const hasConflictMarks = (text: string): boolean =>
  /^<{7}( |\r?$)/m.test(text) && /^>{7}( |\r?$)/m.test(text);
