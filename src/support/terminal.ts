import { eastAsianWidth } from "get-east-asian-width";

// Control characters, line separators, and the marks that reorder or hide text.
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
const NAMED_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "    " };

const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Escapes control characters, so that a terminal shows the text on one line and does not act on it. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => NAMED_ESCAPES[character] ?? unicodeEscape(character),
  );
}

/** JSON that is safe to print. `JSON.stringify` alone escapes only the control characters below U+0020. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    unicodeEscape,
  );
}

/** GitHub Actions obeys commands in anything that is printed. These escapes keep JSON's meaning. */
export function withoutWorkflowCommands(text: string): string {
  return text.replaceAll("##[", "##\\u005b").replace(/^([^\S\n]*)::/gm, "$1\\u003a:");
}

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);

let segmenter: Intl.Segmenter | undefined;

function* cells(text: string): Generator<[text: string, width: number]> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) {
    const isEmoji = /[\ufe0f\u{1f1e6}-\u{1f1ff}]/u.test(segment);
    yield [segment, isEmoji ? 2 : eastAsianWidth(segment.codePointAt(0) ?? 0)];
  }
}

/** The columns that printable text takes. */
export function widthOf(text: string): number {
  if (isAscii(text)) return text.length;
  let width = 0;
  for (const [, cellWidth] of cells(text)) width += cellWidth;
  return width;
}

/** The longest prefix of printable text that fits in `width` columns. */
export function fitting(text: string, width: number): string {
  const start = text.slice(0, Math.max(0, width) * 16);
  if (isAscii(start)) return start.slice(0, width);
  let result = "";
  let used = 0;
  for (const [cell, cellWidth] of cells(start)) {
    used += cellWidth;
    if (used > width) break;
    result += cell;
  }
  return result;
}

export function truncate(text: string, width: number): string {
  return fitting(text, width) === text ? text : `${fitting(text, width - 1)}…`;
}

/** Breaks text into printable lines of at most `width` columns, at spaces where it can. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = printable(text);
  for (;;) {
    const head = fitting(rest, width) || rest.slice(0, 1);
    if (head.length === rest.length) return [...lines, rest];
    const space = rest[head.length] === " " ? head.length : head.lastIndexOf(" ");
    lines.push(space > 0 ? head.slice(0, space).trimEnd() : head);
    rest = rest.slice(space > 0 ? space : head.length).trimStart();
  }
}
