import type { Plan } from "../../../src/plan/index.js";
import {
  dataStepLines,
  excerptOf,
  mostSevere,
  placeOfQuery,
  positionOf,
  queryGroups,
  routeLines,
  unifiedDiff,
  type DiffLine,
} from "../../../src/report/index.js";
import { cached, isError, type Diagnostic } from "../../../src/support/index.js";
import type { Page, PlanFailure, State } from "../state.js";
import { diffLine } from "./diff.js";
import { paragraph, segment, type Line, type Lines } from "./line.js";

const PAGE_TITLES = { diff: "Source diff", help: "Keys", warnings: "Warnings" };

export const pageTitle = (page: Page, { plan }: State): string =>
  page === "route" ? `Route: ${plan?.route.kind ?? ""}` : PAGE_TITLES[page];

const KEYS = [
  ["j k ↓ ↑", "Move by a row"],
  ["PgDn PgUp", "Move by a page"],
  ["g G", "Go to the first or the last"],
  ["J K, h l", "Scroll the detail pane, or a page sideways"],
  ["f", "Filter by class, refused, unapproved or breaks-a-query"],
  ["/", "Search names, rules and ids"],
  ["Esc", "Go back, or clear the filter and the search"],
  ["a", "Approve the change with a reason, or withdraw its approval"],
  ["A", "Approve all that is shown, but for likely renames"],
  ["r R", "Write one rename's hint, or all, and update the queries"],
  ["u", "Undo the last rename, approval or withdrawal"],
  ["e", "Open the schema in $EDITOR, at the change"],
  ["d", "Show the whole source diff"],
  ["n", "Show what to do next: the route and its commands"],
  ["w", "Show the warnings, and all that concerns the queries"],
  ["?", "Show this help"],
  ["q Ctrl-C", "Quit. Ctrl-Z suspends"],
] as const;

const HELP: Line[] = [
  ...KEYS.map(([keys, action]) => [
    segment(`  ${keys.padEnd(12)}`, { color: "cyan", bold: true }),
    segment(action),
  ]),
  [],
  [segment("  Saving the schema in an editor refreshes the plan.", { dim: true })],
];

const MOST_DIAGNOSTICS = 200;

function diagnosticLines(diagnostics: readonly Diagnostic[], width: number): Line[] {
  return mostSevere(diagnostics, MOST_DIAGNOSTICS).flatMap((diagnostic) => {
    const color = isError(diagnostic) ? "red" : "yellow";
    const excerpt = excerptOf(diagnostic, width - 2);
    return [
      ...paragraph(`${positionOf(diagnostic)}: ${diagnostic.severity}`, width, {
        color,
        bold: true,
      }),
      ...paragraph(diagnostic.message, width),
      ...(excerpt ? [[segment(`  ${excerpt[0]}`)], [segment(`  ${excerpt[1]}`, { color })]] : []),
      [],
    ];
  });
}

const queryLines = ({ queries }: Plan, width: number): Line[] =>
  queryGroups(queries).flatMap(({ title, entries }) => [
    [segment(title, { bold: true })],
    ...entries
      .slice(0, MOST_DIAGNOSTICS)
      .flatMap((entry) => paragraph(`${placeOfQuery(entry)}: ${entry.message}`, width, {}, "! ")),
    [],
  ]);

export function failureLines({ message, diagnostics }: PlanFailure, width: number): Line[] {
  return diagnostics.length > 0
    ? diagnosticLines(diagnostics.filter(isError), width)
    : paragraph(message, width, { color: "red" });
}

/** A heading is held as an unchanged line, so that no words are marked across it. */
const diffRows = cached(
  ({ before, after }: Plan["schemas"]): (DiffLine & { readonly isHeading: boolean })[] =>
    unifiedDiff(before.source, after.source).map((row, index) =>
      index < 2 || row.startsWith("@")
        ? { sign: " ", text: row, isHeading: true }
        : { sign: row.charAt(0) as DiffLine["sign"], text: row.slice(1), isHeading: false },
    ),
);

function wholeDiff({ schemas }: Plan, color: boolean): Lines {
  const rows = diffRows(schemas);
  return {
    length: rows.length,
    slice: (start, end) =>
      rows
        .slice(start, end)
        .map((row, index) =>
          row.isHeading
            ? [segment(row.text, { color: "cyan" })]
            : diffLine(rows, start + index, color),
        ),
  };
}

function routePage(plan: Plan, width: number): Line[] {
  return [...routeLines(plan.route, width), ...dataStepLines(plan, width)].map(
    ({ text, isCommand }) => [segment(text, isCommand ? { color: "cyan" } : {})],
  );
}

export function pageLines(page: Page, { plan, size, color }: State): Lines {
  if (page === "help" || !plan) return HELP;
  if (page === "route") return routePage(plan, Math.max(40, size.columns));
  const lines =
    page === "diff"
      ? wholeDiff(plan, color)
      : [...diagnosticLines(plan.diagnostics, size.columns), ...queryLines(plan, size.columns)];
  return lines.length > 0 ? lines : [[segment("  There is nothing to show.", { dim: true })]];
}
