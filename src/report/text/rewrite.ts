import type { TypeCount } from "../../data/index.js";
import { entityName } from "../../language/index.js";
import { clip, counted, formatCount, printable, truncate } from "../../support/index.js";
import {
  describeLines,
  describeViolation,
  rowsWritten,
  totalOf,
  type LocatedViolation,
  type RewriteSummary,
} from "../rewrite.js";
import { hang, paragraphs, WIDTH, type Colors } from "./layout.js";
import { painted, routeStepLines } from "./route.js";

const COLUMNS = [
  ["rowsIn", "Rows in"],
  ["rowsOut", "Rows out"],
  ["rowsDiscarded", "Discarded"],
  ["valuesDiscarded", "Values discarded"],
] as const;

const MOST_VIOLATIONS = 50;

const labelOf = ({ entity, renamedFrom }: TypeCount): string =>
  entity.replace(":", " ") + (renamedFrom === undefined ? "" : ` (was ${renamedFrom})`);

function table(counts: readonly TypeCount[], colors: Colors): string[] {
  const totals = COLUMNS.map(([field]) => formatCount(totalOf(counts, field)));
  const widths = COLUMNS.map(
    ([, title], index) => Math.max(title.length, totals[index]?.length ?? 0) + 2,
  );
  const room = WIDTH - widths.reduce((sum, width) => sum + width);
  const labelWidth = Math.min(
    room,
    counts.reduce((most, count) => Math.max(most, labelOf(count).length), "Total".length),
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
    ...counts.map((count) =>
      row(
        labelOf(count),
        COLUMNS.map(([field]) => formatCount(count[field])),
      ),
    ),
    colors.bold(row("Total", totals)),
  ];
}

export function rewriteText(summary: RewriteSummary, colors: Colors): string {
  const { out, engine, bytes, counts, replacements, next, emptyVectors } = summary;
  const content = summary.isBackfill
    ? `the ${counted(rowsWritten(summary), "row that changes", "rows that change")}`
    : counted(bytes, "byte");
  const changedIds = counts.filter(({ idsChanged }) => idsChanged > 0);
  return paragraphs([
    hang("", `Wrote ${out} for engine ${engine}: ${content}, checked against the proposed schema.`),
    [colors.bold("Next"), ...painted(routeStepLines(next, WIDTH), colors)],
    [
      ...replacements.flatMap(({ option, uses }) =>
        hang("", `${clip(option, 200)} set ${counted(uses, "value")}.`),
      ),
      ...(emptyVectors > 0
        ? [`${counted(emptyVectors, "vector is", "vectors are")} left for embed to compute.`]
        : []),
      ...changedIds.flatMap(({ entity, idsChanged }) =>
        hang(
          "",
          `${entityName(entity)}: ${counted(idsChanged, "row has a new id", "rows have new ids")}.`,
        ),
      ),
    ],
    table(counts, colors),
  ]);
}

export function violationsText(violations: readonly LocatedViolation[], colors: Colors): string {
  const hidden = violations.length - MOST_VIOLATIONS;
  return paragraphs([
    ...violations
      .slice(0, MOST_VIOLATIONS)
      .map((violation) => [
        ...hang("", describeViolation(violation), colors.red),
        ...hang("  ", describeLines(violation)),
        ...(violation.examples.length > 0
          ? hang("  ", `For example: ${violation.examples.join(", ")}`)
          : []),
        ...hang("  ", violation.advice),
      ]),
    hidden > 0 ? [`…and ${formatCount(hidden)} more, which --json lists.`] : [],
  ]);
}
