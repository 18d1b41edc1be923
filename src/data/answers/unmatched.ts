// Finds the rows that only one of two lists has, whatever their order.
import type { Pair } from "../../diff/index.js";
import { groupBy } from "../../support/index.js";
import type { AnswerRow } from "./answer.js";
import type { Field, Tolerance } from "./fields.js";

/** Equal for equal values. */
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

/** Takes away each pair that has the same key and passes the test. */
function withoutPairs(
  { before, after }: Pair<readonly Candidate[]>,
  keyOf: (values: readonly unknown[]) => string,
  isPair: (a: Candidate, b: Candidate) => boolean,
): Pair<Candidate[]> {
  const waiting = groupBy(after, ({ values }) => keyOf(values));
  const left = before.filter((one) => {
    const others = waiting.get(keyOf(one.values)) ?? [];
    const index = others.findLastIndex((other) => isPair(one, other));
    if (index >= 0) others.splice(index, 1);
    return index < 0;
  });
  return { before: left, after: [...waiting.values()].flat() };
}

export function unmatchedRows(
  rows: Pair<readonly AnswerRow[]>,
  fields: readonly Field[],
): Pair<AnswerRow[]> {
  const read = (side: keyof typeof rows): Candidate[] =>
    rows[side].map((row) => ({ row, values: fields.map(({ get }) => get[side](row)) }));
  const inexact = withoutPairs(
    { before: read("before"), after: read("after") },
    fingerprint,
    () => true,
  );
  const { before, after } = withoutPairs(
    inexact,
    (values) => fingerprint(values.filter((_, index) => fields[index]?.tolerance === undefined)),
    (a, b) =>
      fields.every(
        ({ tolerance }, index) =>
          tolerance === undefined || isNear(a.values[index], b.values[index], tolerance),
      ),
  );
  return { before: before.map(({ row }) => row), after: after.map(({ row }) => row) };
}

export function haveSameRows(rows: Pair<readonly AnswerRow[]>, fields: readonly Field[]): boolean {
  return (
    rows.before.length === rows.after.length && unmatchedRows(rows, fields).before.length === 0
  );
}
