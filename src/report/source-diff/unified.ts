import { splitLines, type Source } from "../../support/index.js";
import { alignLines, type DiffLine } from "./align.js";

const CONTEXT = 3;

/** The stretches of lines that are changed or near a change. */
function hunkRanges(lines: readonly DiffLine[], context: number): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  for (let index = 0; index < lines.length; index++) {
    if (lines[index]?.sign === " ") continue;
    const last = ranges.at(-1);
    const end = Math.min(lines.length, index + context + 1);
    if (last && index - context <= last[1]) last[1] = end;
    else ranges.push([Math.max(0, index - context), end]);
  }
  return ranges;
}

const extent = (skipped: number, count: number): string =>
  `${count === 0 ? skipped : skipped + 1},${count}`;

/** The lines of a unified diff. The list is empty if the texts differ only in their line ends. */
export function unifiedDiff(before: Source, after: Source, context = CONTEXT): string[] {
  const lines = alignLines(splitLines(before.text), splitLines(after.text));
  const output: string[] = [];
  let position = 0;
  let oldSkipped = 0;
  let newSkipped = 0;
  for (const [start, end] of hunkRanges(lines, context)) {
    const hunk = lines.slice(start, end);
    const oldCount = hunk.filter(({ sign }) => sign !== "+").length;
    const newCount = hunk.filter(({ sign }) => sign !== "-").length;
    [oldSkipped, newSkipped] = [oldSkipped + start - position, newSkipped + start - position];
    output.push(`@@ -${extent(oldSkipped, oldCount)} +${extent(newSkipped, newCount)} @@`);
    for (const { sign, text } of hunk) output.push(sign + text);
    [position, oldSkipped, newSkipped] = [end, oldSkipped + oldCount, newSkipped + newCount];
  }
  return output.length === 0 ? [] : [`--- ${before.name}`, `+++ ${after.name}`, ...output];
}
