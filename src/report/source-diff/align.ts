// Aligns two lists of lines. Myers' diff is quadratic in the number of changes, so a large file
// is first cut into stretches that are cheap to diff.
import { diffArrays } from "diff";
import { lastIndexAtMost } from "../../support/index.js";

export interface DiffLine {
  readonly sign: " " | "-" | "+";
  readonly text: string;
}

type Lines = readonly string[];
type Cut = readonly [before: number, after: number];

const SMALL = 200;
const MOST_EDITS = 300;

type LineTest = (line: string) => boolean;

function uniqueLines(lines: Lines, counts: LineTest): Map<string, number> {
  const places = new Map<string, number>();
  lines.forEach((line, index) => {
    if (counts(line)) places.set(line, places.has(line) ? -1 : index);
  });
  return places;
}

/** The longest sequence of cuts that ascends on both sides. The given cuts must ascend on the first side. */
function longestAscending(cuts: readonly Cut[]): Cut[] {
  interface Link {
    readonly cut: Cut;
    readonly previous: Link | undefined;
  }
  const ends: number[] = [];
  const tails: Link[] = [];
  for (const cut of cuts) {
    const length = lastIndexAtMost(ends, cut[1]) + 1;
    [ends[length], tails[length]] = [cut[1], { cut, previous: tails[length - 1] }];
  }
  const run: Cut[] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push(link.cut);
  return run.reverse();
}

const startsDeclaration = (line: string): boolean => /^\s*(node|edge|interface)\s+\w/.test(line);

/** Cuts at the lines of one kind that each side has exactly once. */
const cutsAtUnique =
  (counts: LineTest) =>
  (before: Lines, after: Lines): Cut[] => {
    const places = uniqueLines(after, counts);
    const cuts = Array.from(uniqueLines(before, counts), ([line, index]): Cut => [
      index,
      places.get(line) ?? -1,
    ]);
    return longestAscending(cuts.filter(([a, b]) => a >= 0 && b >= 0));
  };

/** Pairs the first declaration with the first, and so on, because every type may have been renamed. */
function cutsAtDeclarations(before: Lines, after: Lines): Cut[] {
  const starts = (lines: Lines): number[] =>
    lines.flatMap((line, index) => (startsDeclaration(line) ? index : []));
  const others = starts(after);
  return starts(before)
    .slice(0, others.length)
    .map((index, order) => [index, others[order] ?? 0]);
}

const CUTTERS = [cutsAtUnique(startsDeclaration), cutsAtUnique(() => true), cutsAtDeclarations];

function alignMiddle(before: Lines, after: Lines, stage: number, lines: DiffLine[]): void {
  const isTrivial = before.length === 0 || after.length === 0 || before.length + after.length === 2;
  const cutter = CUTTERS[stage];
  if (!isTrivial && cutter && before.length + after.length > SMALL) {
    let a = 0;
    let b = 0;
    for (const [nextA, nextB] of [...cutter(before, after), [before.length, after.length]]) {
      alignStretch(before.slice(a, nextA), after.slice(b, nextB), stage + 1, lines);
      [a, b] = [nextA, nextB];
    }
    return;
  }
  const parts = isTrivial
    ? undefined
    : diffArrays([...before], [...after], { maxEditLength: MOST_EDITS });
  for (const { value, added, removed } of parts ?? [
    { value: before, added: false, removed: true },
    { value: after, added: true, removed: false },
  ]) {
    for (const text of value) lines.push({ sign: added ? "+" : removed ? "-" : " ", text });
  }
}

function alignStretch(before: Lines, after: Lines, stage: number, lines: DiffLine[]): void {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  for (const text of before.slice(0, head)) lines.push({ sign: " ", text });
  if (head === before.length && head === after.length) return;
  alignMiddle(
    before.slice(head, before.length - tail),
    after.slice(head, after.length - tail),
    stage,
    lines,
  );
  for (const text of before.slice(before.length - tail)) lines.push({ sign: " ", text });
}

/** Every line of both sides, in order. */
export function alignLines(before: Lines, after: Lines): DiffLine[] {
  const lines: DiffLine[] = [];
  alignStretch(before, after, 0, lines);
  return lines;
}
