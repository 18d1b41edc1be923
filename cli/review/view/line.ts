// The screen is made as plain data, which the components only draw.
import { fitting, printable, truncate, widthOf, wrap } from "../../../src/support/index.js";

export interface Style {
  readonly color?: "red" | "yellow" | "green" | "cyan" | "magenta";
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly inverse?: boolean;
}

export interface Segment extends Style {
  readonly text: string;
}

export type Line = readonly Segment[];

/** Lines that are made only when they are shown. An array of lines also fits this type. */
export interface Lines {
  readonly length: number;
  slice(start: number, end: number): Line[];
}

export const segment = (text: string, style: Style = {}): Segment => ({
  text: printable(text),
  ...style,
});

export const lineWidth = (line: Line): number =>
  line.reduce((sum, { text }) => sum + widthOf(text), 0);

export function clipLine(line: Line, width: number): Line {
  const clipped: Segment[] = [];
  let room = width;
  for (const part of line) {
    if (room <= 0) break;
    const text = truncate(part.text, room);
    clipped.push({ ...part, text });
    room = text === part.text ? room - widthOf(text) : 0;
  }
  return clipped;
}

/** The line from a column on. Its first segment, such as a diff's sign, stays in view. */
export function shiftLine([lead, ...rest]: Line, columns: number): Line {
  let remaining = columns;
  const shifted = rest.map((part) => {
    const hidden = fitting(part.text, remaining);
    remaining = hidden === part.text ? remaining - widthOf(hidden) : 0;
    return { ...part, text: part.text.slice(hidden.length) };
  });
  return lead ? [lead, ...shifted] : [];
}

/** Puts `right` at the far edge of the line, and cuts `left` short if it does not fit. */
export function spread(
  left: Line,
  right: Line,
  width: number,
  filler: Segment = segment(" "),
): Line {
  const start = clipLine(left, width - lineWidth(right));
  return [
    ...start,
    {
      ...filler,
      text: filler.text.repeat(Math.max(0, width - lineWidth(start) - lineWidth(right))),
    },
    ...right,
  ];
}

export function titleLine(title: string, aside: string, width: number): Line {
  const rule = segment("─", { dim: true });
  return spread(
    [rule, segment(` ${title} `, { bold: true })],
    aside ? [segment(` ${aside} `, { dim: true }), rule] : [],
    width,
    rule,
  );
}

export function paragraph(text: string, width: number, style?: Style, label = ""): Line[] {
  return wrap(text, Math.max(8, width - label.length)).map((row, index) => [
    segment(index === 0 ? label : " ".repeat(label.length), { dim: true }),
    segment(row, style),
  ]);
}
