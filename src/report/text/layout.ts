import { printable, widthOf, wrap, type Location } from "../../support/index.js";

export type Paint = (text: string) => string;

export type Colors = Readonly<
  Record<"reset" | "bold" | "dim" | "red" | "green" | "yellow" | "magenta" | "cyan", Paint>
>;

export const WIDTH = 80;

/** Wraps text beside a lead such as `"  - "`, and indents the lines after the first to match. */
export function hang(lead: string, text: string, paint: Paint = String, width = WIDTH): string[] {
  const indent = " ".repeat(lead.length);
  return wrap(text, width - lead.length).map(
    (line, index) => (index === 0 ? lead : indent) + paint(line),
  );
}

/** Cuts the start off a long path, because its end is what tells it from other paths. */
export function shortenPath(path: string, width: number): string {
  const whole = printable(path);
  if (widthOf(whole) <= width) return whole;
  let tail = Array.from(whole).slice(1 - width);
  while (widthOf(tail.join("")) >= width) tail = tail.slice(1);
  return `…${tail.slice(Math.max(0, tail.indexOf("/"))).join("")}`;
}

export const showLocation = ({ file, line }: Location, width: number): string =>
  `${shortenPath(file, width - 7)}:${line}`;

/** Joins the blocks that are not empty, with a blank line between them. */
export function paragraphs(blocks: readonly (readonly string[])[]): string {
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `${block.join("\n")}\n`)
    .join("\n");
}
