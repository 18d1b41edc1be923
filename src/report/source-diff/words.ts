import { diffWordsWithSpace } from "diff";
import type { DiffLine } from "./align.js";

export interface WordRun {
  readonly text: string;
  readonly changed: boolean;
}

const LONGEST_LINE = 1000;
const REACH = 8;

/** The lines with the other sign in the same block of changes. */
function counterparts(lines: readonly DiffLine[], index: number): DiffLine[] {
  const sign = lines[index]?.sign;
  const found: DiffLine[] = [];
  for (const step of [-1, 1]) {
    for (let at = index + step; Math.abs(at - index) <= REACH; at += step) {
      const line = lines[at];
      if (!line || line.sign === " ") break;
      if (line.sign !== sign && line.text.length <= LONGEST_LINE) found.push(line);
    }
  }
  return found;
}

const keptLength = (runs: readonly WordRun[]): number =>
  runs.reduce((sum, { text, changed }) => sum + (changed ? 0 : text.trim().length), 0);

/**
 * Splits a line into runs, and marks the words that differ from the most similar line on the other side of
 * the diff.
 */
export function markWords(lines: readonly DiffLine[], index: number): WordRun[] {
  const { sign, text } = lines[index] ?? { sign: " ", text: "" };
  const whole = [{ text, changed: false }];
  if (sign === " " || text.length > LONGEST_LINE) return whole;
  const options = counterparts(lines, index).map((other) =>
    (diffWordsWithSpace(other.text, text, { maxEditLength: 60 }) ?? [])
      .filter(({ removed }) => !removed)
      .map(({ value, added }) => ({ text: value, changed: added })),
  );
  const [best] = options.sort((a, b) => keptLength(b) - keptLength(a));
  return best && keptLength(best) * 3 >= text.trim().length ? best : whole;
}
