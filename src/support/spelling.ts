import { distance } from "fastest-levenshtein";
import { quote } from "./words.js";

const LONGEST_NAME = 100;

/** The candidate fewest edits away from `name`, ignoring case, if any is within `limit`. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  limit = Math.max(1, Math.floor(name.length * 0.4)),
): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let best: string | undefined;
  let bound = limit;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > bound) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= bound) [best, bound] = [candidate, edits - 1];
  }
  return best;
}

export type Speller = (name: string, candidates: Iterable<string>) => string;

/** A sentence to append to an error, or nothing if no candidate is near. */
export const didYouMean: Speller = (name, candidates) => {
  const near = nearest(name, candidates);
  return near === undefined ? "" : ` Did you mean ${quote(near)}?`;
};

/** Like `didYouMean`, for the first errors of a run only: each one scans every name. */
export function createSpeller(): Speller {
  let remaining = 200;
  return (name, candidates) => (remaining-- > 0 ? didYouMean(name, candidates) : "");
}
