import { distance } from "fastest-levenshtein";

/** Words that many unrelated names share. */
const FILLER = new Set([
  "at",
  "on",
  "in",
  "of",
  "to",
  "by",
  "for",
  "from",
  "with",
  "is",
  "has",
  "the",
]);
const MOST_WORDS = 12;

export function wordsOf(name: string): string[] {
  const words = (name.slice(0, 200).match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [])
    .slice(0, MOST_WORDS)
    .map((word) => word.toLowerCase());
  const telling = words.filter((word) => !FILLER.has(word));
  return (telling.length > 0 ? telling : words).map((word) =>
    word.replace(/(?<=..)ies$/, "y").replace(/(?<=..[^s])s$/, ""),
  );
}

/** Whether one word abbreviates another, such as `desc` for `description` or `qty` for `quantity`. */
function abbreviates(short: string, long: string): boolean {
  if (short.length < 3 || short.length >= long.length) return false;
  return long.startsWith(short) || (!/[aeiou]/.test(short.slice(1)) && isSubsequence(short, long));
}

function isSubsequence(short: string, long: string): boolean {
  let matched = 0;
  for (const letter of long) if (letter === short[matched]) matched++;
  return short[0] === long[0] && matched === short.length;
}

function isMisspelling(a: string, b: string): boolean {
  const length = Math.min(a.length, b.length);
  if (length < 5 || a[0] !== b[0]) return false;
  const letters = (word: string): string => word.split("").sort().join("");
  const edits = distance(a, b);
  return edits <= 1 || (edits === 2 && (length >= 9 || letters(a) === letters(b)));
}

function wordSimilarity(a: string, b: string): number {
  if (a === b) return 1;
  if (/\d/.test(a + b)) return 0;
  return abbreviates(a, b) || abbreviates(b, a) || isMisspelling(a, b) ? 0.8 : 0;
}

/** Scores two names from 0 to 1, by the words that they share. */
export function nameSimilarity(before: readonly string[], after: readonly string[]): number {
  if (before.join("") === after.join("")) return 1;
  const [fewer, more] = before.length <= after.length ? [before, after] : [after, before];
  const scores = fewer.map((word) => Math.max(...more.map((other) => wordSimilarity(word, other))));
  const overlap =
    (2 * scores.reduce((sum, score) => sum + score, 0)) / (before.length + after.length);
  // A name that gains a word is likely the same thing; `start_date` and `end_date` are not.
  return scores.includes(0) ? overlap * 0.6 : Math.max(overlap, 0.5);
}
