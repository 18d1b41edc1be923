// Tells whether the engine may return two neighbouring rows in either order. When in doubt, the answer is
// yes.
import type { Ordering } from "../../plan/index.js";
import type { AnswerRow } from "./answer.js";
import { LAST_BIT } from "./fields.js";
import type { Parameters } from "./parameters.js";
import { isNear } from "./unmatched.js";

export type TieTest = (a: AnswerRow, b: AnswerRow) => boolean;

/** The engine computes a distance in 32 bits. */
const DISTANCE_ERROR = { share: 1e-4, amount: 1e-4 };

/** Two sums that are mathematically equal may be this far apart after rounding. */
const ROUNDING = { share: 1e-9, amount: 1e-6 };

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, item, index) => sum + item * (b[index] ?? 0), 0);

/** Returns the distance between two vectors by each metric that a release may use. */
function distances(vector: readonly number[], origin: readonly number[]): number[] {
  const product = dot(vector, origin);
  const squares = [dot(vector, vector), dot(origin, origin)] as const;
  const euclidean = squares[0] + squares[1] - 2 * product;
  return [euclidean, product / Math.sqrt(squares[0] * squares[1]), product];
}

function mayBeEqual(a: unknown, b: unknown, isSum: boolean): boolean {
  if (Number.isInteger(a) && Number.isInteger(b)) return a === b;
  return isNear(a, b, isSum ? ROUNDING : LAST_BIT);
}

export function tieTest(ordering: Ordering, parameters: Parameters): TieTest {
  if (ordering.by === "score") return () => true;
  if (ordering.by === "columns")
    return (a, b) =>
      ordering.columns.every(({ index, isSum }) => mayBeEqual(a[index], b[index], isSum));
  const origin =
    typeof ordering.origin === "string"
      ? (parameters.get(ordering.origin) as number[])
      : ordering.origin;
  const measured = (row: AnswerRow): number[] => {
    const vector = row[ordering.column];
    return Array.isArray(vector) ? distances(vector as number[], origin) : [NaN, NaN, NaN];
  };
  return (a, b) => {
    const other = measured(b);
    return measured(a).some(
      (distance, index) =>
        Number.isNaN(distance + (other[index] ?? NaN)) ||
        isNear(distance, other[index], DISTANCE_ERROR),
    );
  };
}
