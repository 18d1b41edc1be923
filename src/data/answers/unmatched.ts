// Finds the rows that only one of two lists has, whatever their order.
import type { Pair } from "../../diff/index.js";
import { groupBy, lastIndexAtMost } from "../../support/index.js";
import type { AnswerRow } from "./answer.js";
import type { Field, Tolerance } from "./fields.js";

/** Returns a text that is the same for equal values. */
export const fingerprint = (value: unknown): string =>
  JSON.stringify([value], (_, one: unknown) => (typeof one === "bigint" ? `${one}n` : one));

export function isNear(a: unknown, b: unknown, tolerance: Tolerance): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isNear(item, b[index], tolerance));
  if (typeof a !== "number" || typeof b !== "number") return fingerprint(a) === fingerprint(b);
  const { share, amount = 0 } = tolerance;
  return Math.abs(a - b) <= Math.max(amount, share * Math.max(Math.abs(a), Math.abs(b)));
}

interface Candidate {
  readonly row: AnswerRow;
  readonly values: readonly unknown[];
}

function withoutEqualPairs({ before, after }: Pair<readonly Candidate[]>): Pair<Candidate[]> {
  const waiting = groupBy(after, ({ values }) => fingerprint(values));
  const left = before.filter(({ values }) => !waiting.get(fingerprint(values))?.pop());
  return { before: left, after: [...waiting.values()].flat() };
}

/**
 * A row with a position to sort by. Rows that are nearly equal have the same `key`, and their positions are
 * at most `reach` apart. This avoids comparing each row with every other row.
 */
interface Placed extends Candidate {
  readonly key: string;
  readonly position: number;
  readonly reach: number;
}

function placed(candidate: Candidate, fields: readonly Field[]): Placed {
  let position = 0;
  let reach = 0;
  let weight = 1;
  function withoutNumbers(value: unknown, tolerance: Tolerance): unknown {
    if (Array.isArray(value)) return value.map((item) => withoutNumbers(item, tolerance));
    if (typeof value !== "number") return value;
    const scale = 1 / Math.sqrt(++weight);
    position += value * scale;
    reach += 4 * scale * Math.max(tolerance.amount ?? 0, tolerance.share * Math.abs(value));
    return 0;
  }
  const exact = candidate.values.map((value, index) => {
    const tolerance = fields[index]?.tolerance;
    return tolerance ? withoutNumbers(value, tolerance) : value;
  });
  return { ...candidate, key: fingerprint(exact), position, reach };
}

function withoutNearPairs(
  rows: Pair<readonly Candidate[]>,
  fields: readonly Field[],
): Pair<Candidate[]> {
  const isPair = (a: Candidate, b: Candidate): boolean =>
    fields.every(
      ({ tolerance }, at) => !tolerance || isNear(a.values[at], b.values[at], tolerance),
    );
  const ascending = rows.after
    .map((one) => placed(one, fields))
    .sort((a, b) => a.position - b.position);
  const waiting = groupBy(ascending, ({ key }) => key);
  const positions = new Map(
    Array.from(waiting, ([key, own]) => [key, own.map((one) => one.position)]),
  );
  const before = rows.before.filter((candidate) => {
    const { key, position, reach } = placed(candidate, fields);
    const others = waiting.get(key) ?? [];
    const places = positions.get(key) ?? [];
    for (
      let at = lastIndexAtMost(places, position + reach);
      (places[at] ?? NaN) >= position - reach;
      at--
    ) {
      if (!isPair(candidate, others[at] as Placed)) continue;
      others.splice(at, 1);
      places.splice(at, 1);
      return false;
    }
    return true;
  });
  return { before, after: [...waiting.values()].flat() };
}

export function unmatchedRows(
  rows: Pair<readonly AnswerRow[]>,
  fields: readonly Field[],
): Pair<AnswerRow[]> {
  const read = (side: keyof typeof rows): Candidate[] =>
    rows[side].map((row) => ({ row, values: fields.map(({ get }) => get[side](row)) }));
  const unequal = withoutEqualPairs({ before: read("before"), after: read("after") });
  const { before, after } = fields.some(({ tolerance }) => tolerance)
    ? withoutNearPairs(unequal, fields)
    : unequal;
  return { before: before.map(({ row }) => row), after: after.map(({ row }) => row) };
}

export function haveSameRows(rows: Pair<readonly AnswerRow[]>, fields: readonly Field[]): boolean {
  return (
    rows.before.length === rows.after.length && unmatchedRows(rows, fields).before.length === 0
  );
}
