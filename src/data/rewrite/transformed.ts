// Passes the rows that a transform returned for one input row to the output.
import { keyOf, type TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Counts, TypeCount } from "./counts.js";
import { notMergeable } from "./faults.js";
import type { OriginalIds } from "./graph.js";
import type { NewRow } from "./new-row.js";
import type { Output } from "./output.js";
import { isSameValue } from "./transform.js";
import type { Origin, SettleVectors } from "./vectors.js";

export interface TransformedSink {
  readonly output: Output;
  readonly counts: Counts;
  /** Keeps an edge that was made from a node, until all nodes are known. */
  readonly holdEdge: (row: NewRow) => void;
  /** A new row with no key gets an id, so that loading it twice makes one row. */
  readonly namesNewRows: boolean;
  readonly settleVectors: SettleVectors;
}

export const idsOfMade = ({ id }: NewRow): OriginalIds => ({
  ids: id === undefined ? [] : [id],
  repointed: { from: true, to: true },
});

/** The id of a row with no key that a transform made from `given`. */
export const madeId = ({ type, id, line }: NewRow, index: number): string =>
  `${type.name}:${id ?? line}:${index}`;

/** Counts the values that the transform set to null or did not return. */
function countLost(
  { type, values }: NewRow,
  [kept, ...others]: readonly NewRow[],
  count: TypeCount,
): void {
  if (kept && kept.type !== type) return;
  values.forEach((value, index) => {
    if (value === undefined || kept?.values[index] !== undefined) return;
    count.valuesDiscarded++;
    if (others.some((row) => row.values.some((other) => isSameValue(other, value))))
      count.valuesRead++;
  });
}

export const isSameRow = (a: NewRow, b: NewRow): boolean =>
  a.type === b.type &&
  a.from === b.from &&
  a.to === b.to &&
  a.values.every((value, index) => isSameValue(value, b.values[index]));

/**
 * The first returned row replaces the given row and inherits its id. Any other rows are new. A row of a
 * dropped type has no `origin`.
 */
export function transformedTaker({
  output,
  counts,
  holdEdge,
  namesNewRows,
  settleVectors,
}: TransformedSink): (
  rows: readonly NewRow[],
  given: NewRow,
  original: OriginalIds,
  origin?: Origin,
) => void {
  const flagOf = cached((type: TypeDef) => output.violations.flagger(() => notMergeable(type)));

  return (returned, given, original, origin) => {
    const isDropped = !origin;
    const rows = returned.map((row, index) => settleVectors(row, origin, index > 0));
    const [first] = rows;
    const count = counts.of(given.type);
    if (!isDropped) countLost(given, returned, count);
    if (first) first.id ??= given.id;
    else count.rowsDiscarded++;
    const isEdited = returned[0] !== undefined && !isSameRow(returned[0], given);
    if (isEdited) count.rowsEdited++;
    if (!isDropped && (!first || isEdited || first.id !== given.id)) output.touch(given.type);
    for (const row of rows) if (isEdited || row !== first) output.touch(row.type);
    if (!first && original.stored) flagOf(given.type)(given.line);
    rows.forEach((row, index) => {
      if (namesNewRows && keyOf(row.type).length === 0) row.id ??= madeId(given, index);
    });
    const repointed = {
      from: isDropped || first?.from !== given.from,
      to: isDropped || first?.to !== given.to,
    };
    for (const kind of ["node", "edge"])
      for (const row of rows) {
        if (row.type.kind !== kind) continue;
        const { checkValues, place } = output.writerOf(row.type);
        checkValues(row);
        if (kind === "edge" && given.type.kind === "node") holdEdge(row);
        else place(row, row === first ? { ...original, repointed } : idsOfMade(row));
      }
  };
}
