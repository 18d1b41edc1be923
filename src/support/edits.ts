import type { Span } from "../../grammar/tokens.js";

export interface Edit extends Span {
  readonly text: string;
}

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });
export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });

const isBlank = (character: string | undefined): boolean =>
  character === " " || character === "\t" || character === "\u00a0";

/** Where the blanks that lead up to `offset` begin. */
export function blanksBefore(text: string, offset: number): number {
  let start = offset;
  while (isBlank(text[start - 1])) start--;
  return start;
}

export function startsLine(text: string, offset: number): boolean {
  return text[blanksBefore(text, offset) - 1] === "\n";
}

/** Removes a span and the blanks beside it. Also removes its line if nothing else is on that line. */
export function remove(text: string, span: Span): Edit {
  const start = blanksBefore(text, span.start);
  let end = span.end;
  while (isBlank(text[end])) end++;
  if (text[start - 1] !== "\n")
    return replace({ start, end: span.end }, /[\w@]/.test(text.charAt(span.end)) ? " " : "");
  const lineEnd = /^\r?\n/.exec(text.slice(end, end + 2));
  return replace(
    lineEnd ? { start, end: end + lineEnd[0].length } : { start: span.start, end },
    "",
  );
}

export function move(text: string, span: Span, to: number): Edit[] {
  return [remove(text, span), insert(to, ` ${text.slice(span.start, span.end)}`)];
}

/** Applies edits that do not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const parts: string[] = [];
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push(text.slice(position, edit.start), edit.text);
    position = edit.end;
  }
  return parts.join("") + text.slice(position);
}
