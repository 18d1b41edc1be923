// What a rewrite reports, as data and as JSON.
import {
  idOf,
  rowsToLoad,
  type Replacement,
  type Row,
  type RewriteResult,
  type TypeCount,
  type Violation,
} from "../data/index.js";
import { entityName } from "../language/index.js";
import type { RouteStep } from "../plan/index.js";
import { counted, formatCount, groupBy, listed, quote, type Location } from "../support/index.js";
import { errorToJson, FORMAT_VERSION, routeStepToJson } from "./json.js";

export interface RewriteSummary extends RewriteResult {
  readonly out: string;
  readonly engine: string;
  readonly bytes: number;
  readonly isBackfill: boolean;
  readonly isWritten: boolean;
  readonly pieces: readonly string[] | undefined;
  readonly replacements: readonly Replacement[];
  readonly next: readonly RouteStep[];
}

export interface LocatedViolation extends Violation {
  /** The location of each line that has the violation. */
  readonly places: readonly Location[];
  /** The stored rows on those lines, in a migration. */
  readonly rows?: readonly Row[];
}

export const totalOf = (
  counts: readonly TypeCount[],
  field: "rowsIn" | "rowsOut" | "rowsDiscarded" | "valuesDiscarded" | "idsChanged",
): number => counts.reduce((sum, count) => sum + count[field], 0);

export const countToJson = (count: TypeCount): object => ({
  entity: count.entity,
  ...(count.renamedFrom !== undefined && { rename_from: count.renamedFrom }),
  rows_in: count.rowsIn,
  rows_out: count.rowsOut,
  rows_discarded: count.rowsDiscarded,
  values_discarded: count.valuesDiscarded,
  ...(count.valuesRead > 0 && { values_read: count.valuesRead }),
  ids_changed: count.idsChanged,
});

export function rewriteToJson(summary: RewriteSummary): object {
  const { out, engine, bytes, counts, replacements, next, pieces, measure } = summary;
  return {
    format_version: FORMAT_VERSION,
    engine,
    out,
    bytes,
    written: summary.isWritten,
    ...(pieces && { pieces }),
    load_bytes: measure.sizes.reduce((most, size) => Math.max(most, size.bytes), 0),
    blob_uris: summary.blobUris,
    vectors_to_embed: summary.emptyVectors,
    rows_written: rowsToLoad(summary.measure),
    rows_in: totalOf(counts, "rowsIn"),
    rows_out: totalOf(counts, "rowsOut"),
    rows_discarded: totalOf(counts, "rowsDiscarded"),
    values_discarded: totalOf(counts, "valuesDiscarded"),
    types: counts.map(countToJson),
    replacements: replacements.map(({ option, uses }) => ({ option, values: uses })),
    ...(summary.restored && { restored: summary.restored }),
    next: next.map(routeStepToJson),
  };
}

export const describeViolation = ({ entity, count, phrase }: Violation): string =>
  `${entityName(entity)}: ${counted(count, "row")} ${phrase[count === 1 ? 0 : 1]}.`;

/** An edge's id is often generated, so an edge is also described by its two ends. */
export function describeIds({ rows = [], count }: LocatedViolation): string | undefined {
  const names = rows.map(
    (row) =>
      quote(idOf(row) ?? "") +
      (row.type.kind === "edge" ? ` (from ${quote(row.from)} to ${quote(row.to)})` : ""),
  );
  const more =
    count > rows.length && rows.length > 1 ? [`${formatCount(count - rows.length)} more`] : [];
  return rows.length > 0
    ? `${rows.length === 1 ? "The row has the id" : "The rows have the ids"} ${listed([...names, ...more], "and", Infinity)}.`
    : undefined;
}

export function describeLines({ places, count }: LocatedViolation): string {
  const hidden = count > places.length && places.length > 1 ? count - places.length : 0;
  const files = [...groupBy(places, ({ file }) => file)].map(([file, group], index, all) => {
    const more = hidden > 0 && index === all.length - 1 ? [`${formatCount(hidden)} more`] : [];
    const lines = [...group.map(({ line }) => String(line)), ...more];
    return `In ${file}, ${group.length === 1 ? "line" : "lines"} ${listed(lines, "and", Infinity)}.`;
  });
  return files.join(" ");
}

export const describeRejection = (violations: readonly Violation[], out: string): string =>
  `The converted rows violate the proposed schema in ${counted(violations.length, "way")}, so ${out} was not written.`;

export function violationsToJson(violations: readonly LocatedViolation[], out: string): object {
  const diagnostics = violations.map((violation) => ({
    severity: "error" as const,
    code: violation.code,
    message: `${describeViolation(violation)} ${violation.advice}`,
    ...(violation.places[0] ?? { file: out, line: 1, column: 1 }),
  }));
  return {
    ...errorToJson(describeRejection(violations, out), diagnostics),
    violations: violations.map(({ entity, code, count, places, rows, examples }) => ({
      entity,
      code,
      rows: count,
      lines: places.map(({ line }) => line),
      files: places.map(({ file }) => file),
      ...(rows && { ids: rows.flatMap((row) => idOf(row) ?? []) }),
      examples,
    })),
  };
}
