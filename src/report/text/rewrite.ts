import { rowsToLoad, type RestoreCount, type TypeCount } from "../../data/index.js";
import { entityName } from "../../language/index.js";
import { placeholderNote } from "../../plan/index.js";
import { clip, counted, formatCount, printable, truncate } from "../../support/index.js";
import { describeRestored } from "../data-steps.js";
import {
  describeIds,
  describeLines,
  describeViolation,
  totalOf,
  type LocatedViolation,
  type RewriteSummary,
} from "../rewrite.js";
import { hang, paragraphs, WIDTH, type Colors } from "./layout.js";
import { routeStepLines } from "./route.js";
import { painted } from "./steps.js";

const COLUMNS = [
  ["rowsIn", "Rows in"],
  ["rowsOut", "Rows out"],
  ["rowsDiscarded", "Discarded"],
  ["valuesDiscarded", "Values discarded"],
] as const;

const MOST_VIOLATIONS = 50;

const labelOf = ({ entity, renamedFrom }: TypeCount): string =>
  entity.replace(":", " ") + (renamedFrom === undefined ? "" : ` (was ${renamedFrom})`);

const isUntouchedType = (count: TypeCount): boolean =>
  !count.isEdited &&
  count.rowsIn === count.rowsOut &&
  count.rowsDiscarded + count.valuesDiscarded + count.rowsEdited + count.idsChanged === 0;

/** The types that did not change share one line. */
export function countsTable(counts: readonly TypeCount[], colors: Colors): string[] {
  const untouched = counts.filter(isUntouchedType);
  const rows: (readonly [string, readonly TypeCount[]])[] = [
    ...counts
      .filter((count) => !isUntouchedType(count))
      .map((count) => [labelOf(count), [count]] as const),
    ...(untouched.length > 0
      ? [[counted(untouched.length, "unchanged type"), untouched] as const]
      : []),
  ];
  const totals = COLUMNS.map(([field]) => formatCount(totalOf(counts, field)));
  const widths = COLUMNS.map(
    ([, title], index) => Math.max(title.length, totals[index]?.length ?? 0) + 2,
  );
  const room = WIDTH - widths.reduce((sum, width) => sum + width);
  const labelWidth = Math.min(
    room,
    rows.reduce((most, [label]) => Math.max(most, label.length), "Total".length),
  );
  const row = (label: string, cells: readonly string[]): string =>
    truncate(printable(label), labelWidth).padEnd(labelWidth) +
    cells.map((cell, index) => cell.padStart(widths[index] ?? 0)).join("");
  return [
    colors.bold(
      row(
        "Type",
        COLUMNS.map(([, title]) => title),
      ),
    ),
    ...rows.map(([label, own]) =>
      row(
        label,
        COLUMNS.map(([field]) => formatCount(totalOf(own, field))),
      ),
    ),
    colors.bold(row("Total", totals)),
  ];
}

/** Explains the edits that the table's numbers do not show. */
export const countRemarks = (counts: readonly TypeCount[]): string[] =>
  counts.flatMap(({ entity, idsChanged, rowsEdited, rowsDeduped, valuesRead }) => {
    const remarks = [
      rowsEdited > 0 && `${counted(rowsEdited, "row is", "rows are")} edited`,
      idsChanged > 0 && counted(idsChanged, "row has a new id", "rows have new ids"),
      rowsDeduped > 0 && `--dedupe dropped ${counted(rowsDeduped, "duplicate row")}`,
      valuesRead > 0 &&
        `the transform read ${formatCount(valuesRead)} of the discarded values, which are kept wherever it put them`,
    ].filter(Boolean);
    return remarks.length > 0 ? hang("", `${entityName(entity)}: ${remarks.join("; ")}.`) : [];
  });

export const restoreRemarks = (counts: readonly RestoreCount[] = []): string[] =>
  counts.flatMap((count) => hang("", describeRestored(count)));

export function rewriteText(summary: RewriteSummary, colors: Colors): string {
  const { out, engine, bytes, counts, replacements, next, emptyVectors } = summary;
  const content = summary.isBackfill
    ? `the ${counted(rowsToLoad(summary.measure), "row that changes", "rows that change")}`
    : counted(bytes, "byte");

  return paragraphs([
    hang(
      "",
      `${summary.isWritten ? "Wrote" : "Would write"} ${out} for engine ${engine}: ${content}, checked against the proposed schema.`,
    ),
    next.length > 0 ? [colors.bold("Next"), ...painted(routeStepLines(next, WIDTH), colors)] : [],
    placeholderNote(next).flatMap((note) => hang("", note)),
    [
      ...replacements.flatMap(({ option, uses }) =>
        hang("", `${clip(option, 200)} set ${counted(uses, "value")}.`),
      ),
      ...(emptyVectors > 0
        ? [`${counted(emptyVectors, "vector is", "vectors are")} left for embed to compute.`]
        : []),
      ...countRemarks(counts),
      ...restoreRemarks(summary.restored),
    ],
    countsTable(counts, colors),
  ]);
}

export function violationsText(violations: readonly LocatedViolation[], colors: Colors): string {
  const hidden = violations.length - MOST_VIOLATIONS;
  return paragraphs([
    ...violations
      .slice(0, MOST_VIOLATIONS)
      .map((violation) => [
        ...hang("", describeViolation(violation), colors.red),
        ...[describeIds(violation), describeLines(violation)].flatMap((text) =>
          text ? hang("  ", text) : [],
        ),
        ...(violation.examples.length > 0
          ? hang("  ", `For example: ${violation.examples.join(", ")}`)
          : []),
        ...hang("  ", violation.advice),
      ]),
    hidden > 0 ? [`…and ${formatCount(hidden)} more, which --json lists.`] : [],
  ]);
}
