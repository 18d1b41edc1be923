import { markWords, type DeclarationDiff, type DiffLine } from "../../../src/report/index.js";
import { fitting, widthOf } from "../../../src/support/index.js";
import { lineWidth, segment, type Line, type Segment } from "./line.js";

const SIGN_COLORS = { "-": "red", "+": "green", " ": undefined } as const;
const BRACKETS = { "-": ["[-", "-]"], "+": ["{+", "+}"], " ": ["", ""] } as const;
const GAP: Line = [segment("  ⋮", { dim: true })];
const MOST_LINES = 200;
const MOST_FOLDS = 4;

/** Without colour, changed words get the brackets of `git diff --word-diff`. */
export function diffLine(lines: readonly DiffLine[], index: number, color: boolean): Line {
  const sign = lines[index]?.sign ?? " ";
  const [open, close] = color ? ["", ""] : BRACKETS[sign];
  const style = { color: SIGN_COLORS[sign], dim: sign === " " };
  return [
    segment(`${sign} `, style),
    ...markWords(lines, index).map(({ text, changed }) =>
      segment(changed ? open + text + close : text, { ...style, inverse: changed }),
    ),
  ];
}

const FOLD = "    ";

/** Takes as many words as fit in `room`. A word is cut only if it would not fit a row of its own either. */
function wholeWords(text: string, room: number, rowWidth: number): string {
  const start = fitting(text, room);
  if (start === text || text.charAt(start.length) === " ") return start;
  const whole = start.slice(0, start.lastIndexOf(" ") + 1);
  const [word = ""] = text.slice(whole.length).split(" ", 1);
  return widthOf(word) <= rowWidth ? whole : start;
}

/** Continues a long line on further rows, since its change may lie past the edge. */
function folded(line: Line, width: number): Line[] {
  const rows: Segment[][] = [[]];
  for (const part of line) {
    for (let rest = part.text; rest !== "";) {
      const row = rows.at(-1) ?? [];
      const text =
        rows.length === MOST_FOLDS
          ? rest
          : wholeWords(rest, width - lineWidth(row), width - FOLD.length);
      row.push({ ...part, text });
      rest = rest.slice(text.length);
      if (rest !== "") rows.push([segment(FOLD)]);
    }
  }
  return rows;
}

/** A declaration's first line and its changes, starting at the focus if `room` would not reach it. */
export function declarationLines(
  { lines, focus }: DeclarationDiff,
  width: number,
  room: number,
  color: boolean,
): Line[] {
  const reach = room >= 12 ? 3 : 1;
  const isNearChange = (index: number): boolean =>
    lines.slice(Math.max(0, index - reach), index + reach + 1).some(({ sign }) => sign !== " ");
  const kept = lines.flatMap((_, index) =>
    index === 0 || index === focus || isNearChange(index) ? index : [],
  );
  const start = kept.indexOf(focus) < room - 1 ? 0 : kept.indexOf(focus) - 1;
  const indexes = [...new Set([0, ...kept.slice(Math.max(0, start), start + MOST_LINES)])];
  const rows = indexes.flatMap((index, order) => {
    const line = diffLine(lines, index, color);
    return [
      ...(index > (indexes[order - 1] ?? 0) + 1 ? [GAP] : []),
      ...(lines[index]?.sign === " " ? [line] : folded(line, width)),
    ];
  });
  return (indexes.at(-1) ?? 0) < lines.length - 1 ? [...rows, GAP] : rows;
}
