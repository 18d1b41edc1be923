import { printable } from "../../support/index.js";

/** The size limits in bytes. They leave room for the marker of a posted comment. */
export const MARKDOWN_LIMITS = { comment: 64_900, note: 999_000, summary: 1_040_000 } as const;

const encoder = new TextEncoder();

export const bytesOf = (text: string): number => encoder.encode(text).length;

export const fits = (text: string, limit: number): boolean =>
  text.length <= limit && bytesOf(text) <= limit;

/** Finds the largest count whose rendering fits. The rendering of 0 items must always fit. */
export function largestFitting(
  most: number,
  limit: number,
  render: (items: number) => string,
): number {
  if (fits(render(most), limit)) return most;
  let low = 0;
  let high = most;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(render(middle), limit)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Takes as many of the first lines as fit in that many bytes. */
export function linesWithin(lines: readonly string[], bytes: number): readonly string[] {
  let left = bytes;
  const cut = lines.findIndex((line) => (left -= bytesOf(printable(line)) + 1) < 0);
  return cut < 0 ? lines : lines.slice(0, cut);
}
