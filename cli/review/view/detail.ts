import type { Suggestion } from "../../../src/diff/index.js";
import { entityName } from "../../../src/language/index.js";
import {
  awaitsRebuildApproval,
  CATALOGUE,
  type Change,
  type Plan,
} from "../../../src/plan/index.js";
import {
  declarationDiff,
  describeEvidence,
  describeQueriesOf,
  describeRebuildApproval,
  describeRefusal,
  describeStepsOf,
  placeOfQuery,
  POLICIES,
  queryGroups,
  renameRemarks,
} from "../../../src/report/index.js";
import type { Pane } from "../geometry.js";
import { declarationLines } from "./diff.js";
import { paragraph, segment, spread, type Line, type Style } from "./line.js";

const ROOMY = 20;
const MOST_QUERIES = 200;
const REBUILD_ADVICE =
  'The gate also needs "schema approve --rebuild" for this change. Quit to see the complete command.';

export function detailLines(
  plan: Plan,
  change: Change,
  { width, height }: Pane,
  color: boolean,
): Line[] {
  const { approval, evidence, inPlace } = change;
  const field = (label: string, text: string | undefined, style?: Style): Line[] =>
    text ? paragraph(text, width, style, label.padEnd(9)) : [];
  const awaitsRebuild = !inPlace && !change.rebuildApproval && awaitsRebuildApproval(plan);
  const gap = height >= ROOMY ? [[]] : [];
  const facts = [
    ...paragraph(change.message, width, { bold: true }),
    ...gap,
    ...field("Approved", approval && `by ${approval.by}: ${approval.reason}`, { color: "cyan" }),
    ...field("Rebuild", describeRebuildApproval(change), { color: "cyan" }),
    ...field("Rebuild", awaitsRebuild ? REBUILD_ADVICE : undefined, { color: "yellow" }),
    ...describeStepsOf(change).flatMap((line) =>
      field("Step", line, { color: change.lacksStep ? "yellow" : "cyan" }),
    ),
    ...field("Rename", renameRemarks(plan).get(change), { color: "cyan" }),
    ...(evidence
      ? field("Data", describeEvidence(evidence))
      : field("Effect", CATALOGUE[change.rule].effect)),
    ...field(
      "Engine",
      inPlace
        ? plan.supported
          ? "Applies this change in place."
          : "Would apply this change alone, but refuses the whole plan."
        : `Refused: ${describeRefusal(change)}.`,
      { color: inPlace ? undefined : "magenta" },
    ),
    ...field("Policy", change.policy && POLICIES[change.policy]),
    ...field("Queries", describeQueriesOf(change), { color: "yellow" }),
    ...field("Advice", change.advice),
    ...gap,
  ];
  const queries = queryGroups(plan.queries)
    .flatMap(({ entries }) =>
      entries.filter(({ changes }) => changes.some(({ id }) => id === change.id)),
    )
    .slice(0, MOST_QUERIES)
    .flatMap((entry) =>
      paragraph(`${entry.name ?? ""} at ${placeOfQuery(entry)}: ${entry.message}`, width, {}, "! "),
    );
  return [
    ...facts,
    ...declarationLines(declarationDiff(change, plan), width, height - facts.length, color),
    ...(queries.length > 0 ? [[], ...queries] : []),
  ];
}

export function candidateLines(
  candidates: readonly Suggestion[],
  index: number,
  { width, height }: Pane,
): Line[] {
  const chosen = candidates[index];
  const preview = chosen
    ? [
        [],
        ...paragraph(`Enter writes, on line ${chosen.location.line}:`, width),
        ...paragraph(chosen.declaration, width, { color: "green" }, "  "),
      ]
    : [];
  const room = Math.max(1, height - preview.length);
  const top = Math.max(0, index - room + 1);
  const rows = candidates.slice(top, top + room).map((candidate) => {
    const style = { inverse: candidate === chosen };
    const names = `${candidate === chosen ? ">" : " "} ${entityName(candidate.droppedEntity)} to ${entityName(candidate.entity)}`;
    return spread(
      [segment(names, style)],
      [segment(` ${Math.round(candidate.score * 100)}% alike`, style)],
      width,
      segment(" ", style),
    );
  });
  return [...rows, ...preview];
}
