import { addTo } from "../../support/index.js";
import type { Pair } from "../match/names.js";

export interface Scored<T> extends Pair<T> {
  readonly score: number;
}

export interface Judge<T> {
  /** Lists an item's traits. A renamed item is likely to keep at least one of them. */
  readonly traits: (item: T, side: keyof Pair<T>) => Iterable<string>;
  readonly score: (before: T, after: T) => number;
}

/** A pair that scores below `POSSIBLE` is not listed. A pair that scores `LIKELY` or more is suggested. */
const POSSIBLE = 0.2;
const LIKELY = 0.5;

const ALL_PAIRS_LIMIT = 2500;
const COMMON_TRAIT = 8;
const MOST_RIVALS = 16;

/**
 * Chooses the dropped items to score against an added item: all of them if there are few, and otherwise
 * only those that share a rare trait with it.
 */
function rivalsIn<T>(
  dropped: readonly T[],
  addedCount: number,
  { traits }: Judge<T>,
): (after: T) => readonly T[] {
  if (dropped.length * addedCount <= ALL_PAIRS_LIMIT) return () => dropped;
  const holders = new Map<string, T[]>();
  for (const before of dropped)
    for (const trait of traits(before, "before")) addTo(holders, trait, before);
  return (after) => {
    const groups = Array.from(traits(after, "after"), (trait) => holders.get(trait) ?? []).filter(
      ({ length }) => length > 0 && length <= COMMON_TRAIT,
    );
    return [...new Set(groups.sort((a, b) => a.length - b.length).flat())].slice(0, MOST_RIVALS);
  };
}

/** Every pair that could be a rename, best first. */
export function scorePairs<T>(
  dropped: readonly T[],
  added: readonly T[],
  judge: Judge<T>,
): Scored<T>[] {
  if (dropped.length === 0 || added.length === 0) return [];
  const rivals = rivalsIn(dropped, added.length, judge);
  return added
    .flatMap((after) =>
      rivals(after).map((before) => ({ before, after, score: judge.score(before, after) })),
    )
    .filter(({ score }) => score >= POSSIBLE)
    .sort((a, b) => b.score - a.score);
}

/** Picks the likely pairs, so that each item is in at most one pair. */
export function bestPairs<T>(bestFirst: readonly Scored<T>[]): Scored<T>[] {
  const taken = new Set<T>();
  return bestFirst.filter(({ before, after, score }) => {
    if (score < LIKELY || taken.has(before) || taken.has(after)) return false;
    taken.add(before).add(after);
    return true;
  });
}
