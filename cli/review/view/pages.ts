import { isAssumed, type Plan } from "../../../src/plan/index.js";
import {
  byHandLines,
  dataStepLines,
  excerptOf,
  HOW_TO_SET_RELEASE,
  isByHand,
  mostSevere,
  nextLines,
  nextOf,
  outlookLines,
  placeOfQuery,
  positionOf,
  proseLines,
  queryGroups,
  unifiedDiff,
  type DiffLine,
  type StepLine,
} from "../../../src/report/index.js";
import { cached, isError, type Diagnostic } from "../../../src/support/index.js";
import type { Page, PlanFailure, State } from "../state.js";
import { diffLine } from "./diff.js";
import { paragraph, segment, type Line, type Lines } from "./line.js";

export const PAGE_TITLES: Record<Page, string> = {
  diff: "Source diff",
  help: "Keys",
  next: "What to do next",
  warnings: "Warnings",
};

const KEYS = [
  ["j k ↓ ↑", "Move by a row"],
  ["PgDn PgUp", "Move by a page"],
  ["g G", "Go to the first or the last"],
  ["J K, h l", "Scroll the detail pane, or a page sideways"],
  ["f", "Filter by class, refused, unapproved or breaks-a-query"],
  ["/", "Search names, rules and ids"],
  ["Esc", "Go back, or clear the filter and the search"],
  ["a", "Approve the change with a reason, or withdraw its approval"],
  ["A", "Approve every change in the list, except possible renames"],
  ["r R", "Record this rename, or all likely renames"],
  ["u", "Undo the last rename, approval or withdrawal"],
  ["e", "Open the schema in $EDITOR, at the change"],
  ["d", "Show the whole source diff"],
  ["n", "Show what to do next, with its command"],
  ["w", "Show the warnings and the affected queries"],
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

function nextPage(plan: Plan, width: number): Line[] {
  const next = nextOf([plan]);
  const blocks: StepLine[][] = [
    outlookLines(plan, width),
    isByHand(plan) ? byHandLines(plan.route, width) : [],
    dataStepLines(plan, width),
    next ? nextLines(next, plan, width) : [],
    isAssumed(plan.engine)
      ? proseLines(
          "",
          `The release ${plan.engine.release.name} is assumed. ${HOW_TO_SET_RELEASE}`,
          width,
        )
      : [],
  ];
  return blocks
    .flatMap((block) => (block.length > 0 ? [...block, { text: "" }] : []))
    .slice(0, -1)
    .map(({ text, isCommand }) => [segment(text, isCommand ? { color: "cyan" } : {})]);
}

export function pageLines(page: Page, { plan, size, color }: State): Lines {
  if (page === "help" || !plan) return HELP;
  const { columns } = size;
  const lines = {
    next: () => nextPage(plan, Math.max(40, columns)),
    diff: () => wholeDiff(plan, color),
    warnings: () => [...diagnosticLines(plan.diagnostics, columns), ...queryLines(plan, columns)],
  }[page]();
  return lines.length > 0 ? lines : [[segment("  There is nothing to show.", { dim: true })]];
}
