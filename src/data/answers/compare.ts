// Compares a query's answers from before and after a migration. It reports only the differences that the
// order of tied rows cannot explain.
import type { Pair } from "../../diff/index.js";
import type { ComparableQuery, Side } from "../../plan/index.js";
import { counted, formatCount, listed } from "../../support/index.js";
import type { Answer, AnswerRow } from "./answer.js";
import { certainFields, type Field } from "./fields.js";
import type { Parameters } from "./parameters.js";
import { tieTest } from "./ties.js";
import { haveSameRows, unmatchedRows } from "./unmatched.js";

export interface AnswerDifference {
  readonly kind: "different";
  /** Describes the difference. The message contains no value from the data. */
  readonly message: string;
  /** For each side, a row that the other side does not have. */
  readonly example?: Partial<Pair<AnswerRow>>;
}

export type AnswerVerdict =
  | AnswerDifference
  | { readonly kind: "same" | "empty" }
  | { readonly kind: "unknown"; readonly message: string };

type Rows = Pair<readonly AnswerRow[]>;
type Shape = Pick<ComparableQuery, "limit" | "mostRows" | "ordering" | "isTotal" | "width">;

const ANOTHER_ORDER = "It gives the same rows in another order.";

const sliced = ({ before, after }: Rows, start: number, end: number): Rows => ({
  before: before.slice(start, end),
  after: after.slice(start, end),
});

function describeCounts(counts: Pair<number>, { mostRows }: Shape): string {
  const shown = (count: number): string =>
    count > mostRows ? `more than ${formatCount(mostRows)}` : formatCount(count);
  return `${shown(counts.before)} ${counts.before === 1 ? "row" : "rows"} before and ${shown(counts.after)} after`;
}

function exampleOf(rows: Rows, fields: readonly Field[]): AnswerDifference["example"] {
  const { before, after } = unmatchedRows(rows, fields);
  const [first] = before;
  // The row that agrees in most fields is most likely the same row.
  const agreement = (row: AnswerRow): number =>
    fields.filter((one) => first && haveSameRows({ before: [first], after: [row] }, [one])).length;
  const likeliest = after
    .map((row) => ({ row, score: agreement(row) }))
    .sort((a, b) => b.score - a.score)[0];
  return { before: first, after: likeliest?.row };
}

/**
 * Splits the rows into segments that no tie crosses on either side, and returns the index at which each
 * segment ends. It stops at the first segment that reaches the limit.
 */
function segmentEnds({ before, after }: Rows, shape: Shape, parameters: Parameters): number[] {
  const mayTie = tieTest(shape.ordering, parameters);
  const isApart = (rows: readonly AnswerRow[], end: number): boolean =>
    !mayTie(rows[end - 1] ?? [], rows[end] ?? []);
  const shorter = Math.min(before.length, after.length);
  const ends: number[] = [];
  for (let end = 1; end < shorter; end++) {
    if (!isApart(before, end) || !isApart(after, end)) continue;
    ends.push(end);
    if (end >= shape.limit) return ends;
  }
  // If both answers are cut off, nothing shows where their last ties end.
  if (shorter > shape.mostRows) return ends;
  const longer = before.length > after.length ? before : after;
  const stopsHere = longer.length === shorter || isApart(longer, shorter);
  return [...ends, stopsHere ? shorter : Infinity];
}

function describeRows(rows: Rows, fields: readonly Field[]): string {
  const unmatched = unmatchedRows(rows, fields);
  if (unmatched.before.length === 0) return ANOTHER_ORDER;
  const names = fields.flatMap((one) => (haveSameRows(unmatched, [one]) ? [] : one.name));
  const count = unmatched.before.length;
  const subject =
    rows.before.length === 1
      ? "The only row"
      : `${formatCount(count)} of ${counted(rows.before.length, "row")}`;
  return `${subject} ${count === 1 ? "differs" : "differ"}${names.length > 0 ? `, in ${listed(names)}` : ""}.`;
}

function compareInOrder(
  rows: Rows,
  fields: readonly Field[],
  shape: Shape,
  ends: readonly number[],
): AnswerVerdict {
  const index = ends.findIndex(
    (end, at) => !haveSameRows(sliced(rows, ends[at - 1] ?? 0, end), fields),
  );
  const end = ends[index];
  if (end === undefined) return { kind: "same" };
  const start = ends[index - 1] ?? 0;
  const tied = sliced(rows, start, end);
  const counts = { before: tied.before.length, after: tied.after.length };
  if (start + Math.max(counts.before, counts.after) > shape.limit) {
    const detail =
      counts.before === counts.after
        ? describeRows(tied, fields)
        : `There are ${describeCounts(counts, shape)}.`;
    const message = `The rows that tie at its limit are not the same as before. ${detail}`;
    return { kind: "different", message, example: exampleOf(tied, fields) };
  }
  const certain = sliced(rows, 0, ends.findLast((one) => one <= shape.limit) ?? end);
  const isReordered = haveSameRows(certain, fields);
  return {
    kind: "different",
    message: describeRows(certain, fields),
    example: exampleOf(isReordered ? tied : certain, fields),
  };
}

/**
 * Finds a row within the other side's limit that no order of this side's ties could put in that position.
 * Returns that row together with a row that belongs there.
 */
function misplacedRow(
  side: Side,
  rows: Rows,
  fields: readonly Field[],
  shape: Shape,
  parameters: Parameters,
): AnswerDifference["example"] {
  const other = side === "before" ? "after" : "before";
  const ends = segmentEnds({ before: rows[side], after: rows[side] }, shape, parameters);
  for (const [index, end] of ends.entries()) {
    const start = ends[index - 1] ?? 0;
    const shown = rows[other].slice(start, Math.min(end, shape.limit));
    const unmatched = unmatchedRows({ ...sliced(rows, start, end), [other]: shown }, fields);
    if (unmatched[other].length > 0)
      return { before: unmatched.before[0], after: unmatched.after[0] };
  }
  return undefined;
}

/**
 * Checks each side against the ties of the other side. If a row has moved from one tie to another, the two
 * sides share only long segments, and comparing those segments would hide the move.
 */
function compareTies(
  rows: Rows,
  fields: readonly Field[],
  shape: Shape,
  parameters: Parameters,
): AnswerVerdict {
  const example =
    misplacedRow("before", rows, fields, shape, parameters) ??
    misplacedRow("after", rows, fields, shape, parameters);
  if (!example) return { kind: "same" };
  const message = haveSameRows(sliced(rows, 0, shape.limit), fields)
    ? ANOTHER_ORDER
    : "Its rows come in another order, so its limit keeps other rows.";
  return { kind: "different", message, example };
}

/** Equal scores may come in any order, so only an equal order proves anything. */
function hasSameRanks(rows: Rows, fields: readonly Field[], { limit }: Shape): boolean {
  const count = Math.min(limit, rows.before.length);
  return Array.from({ length: count }).every((_, index) =>
    haveSameRows(sliced(rows, index, index + 1), fields),
  );
}

function compareRows(
  rows: Rows,
  fields: readonly Field[],
  shape: Shape,
  parameters: Parameters,
): AnswerVerdict {
  const shown = sliced(rows, 0, shape.limit);
  const counts = { before: shown.before.length, after: shown.after.length };
  if (counts.before !== counts.after) {
    const message = `It gives ${describeCounts(counts, shape)}.`;
    return { kind: "different", message, example: exampleOf(shown, fields) };
  }
  const isRanked = shape.ordering.by === "score";
  if (isRanked && shape.limit <= shape.mostRows && hasSameRanks(rows, fields, shape))
    return { kind: "same" };
  const ends = segmentEnds(rows, shape, parameters);
  if (ends.length === 0) {
    const message = `It matches more than ${counted(shape.mostRows, "row")}, and their order is not fixed, so the answers cannot be compared.`;
    return { kind: "unknown", message };
  }
  const verdict = compareInOrder(rows, fields, shape, ends);
  if (verdict.kind !== "same") return verdict;
  if (!isRanked) return compareTies(rows, fields, shape, parameters);
  return hasSameRanks(rows, fields, shape)
    ? verdict
    : {
        kind: "unknown",
        message: "It gives the same rows in another order, which can happen when scores are equal.",
      };
}

/** Aggregates over no rows still give one row. */
const isEmpty = ({ rows }: Answer, { isTotal, limit }: Shape): boolean =>
  limit === 0 || rows.every((row) => isTotal && row.every((value) => !value));

export function compareAnswers(
  answers: Pair<Answer>,
  fields: readonly Field[],
  shape: Shape,
  parameters: Parameters,
): AnswerVerdict {
  if (isEmpty(answers.before, shape) && isEmpty(answers.after, shape)) return { kind: "empty" };
  const rows = { before: answers.before.rows, after: answers.after.rows };
  const verdict = compareRows(rows, fields, shape, parameters);
  if (verdict.kind !== "different") return verdict;
  if (answers.before.isApproximate || answers.after.isApproximate)
    return { kind: "unknown", message: "Its ranking is approximate, so its rows may vary." };
  if (fields.every(({ doubt }) => !doubt)) return verdict;
  const certain = certainFields(fields);
  const without = compareRows(rows, certain, shape, parameters);
  if (without.kind !== "same") return without;
  const doubts = fields.flatMap((one) =>
    one.doubt && !haveSameRows(rows, [one]) ? one.doubt.cause : [],
  );
  const cause = listed([...new Set(doubts)]) || "values that may vary";
  return { kind: "unknown", message: `Its answers differ only in ${cause}.` };
}
