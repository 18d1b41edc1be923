import {
  NOTHING_TO_DO,
  worstFirst,
  type Change,
  type Plan,
  type SavedStep,
} from "../../plan/index.js";
import { capitalized, counted, groupBy } from "../../support/index.js";
import { proposedLine } from "../annotations.js";
import { describeLack, stepText } from "../data-steps.js";
import { describeLikewise, mergedChange, type ChangeEntry } from "../entries.js";
import { describeRefusal, POLICIES, TITLES } from "../phrases.js";
import { describeQueriesOf } from "../queries.js";
import { renameRemarks } from "../rename-remarks.js";
import { placeLink, type MarkdownContext } from "./context.js";
import { code, prose } from "./escape.js";

const MOST_ALIKE = 20;

/** Gives the lines of the column "What to do". */
function guidance(change: Change, plan: Plan): string[] {
  const { advice, approval, rebuildApproval, inPlace, policy } = change;
  const remark = renameRemarks(plan).get(change);
  return [
    approval && `**Approved** by ${prose(approval.by)}: ${prose(approval.reason)}`,
    rebuildApproval &&
      `**A rebuild is approved** by ${prose(rebuildApproval.by)}: ${prose(rebuildApproval.reason)}`,
    policy && POLICIES[policy],
    remark && `**${prose(remark)}**`,
    !inPlace && prose(`${capitalized(describeRefusal(change))}.`),
    advice !== NOTHING_TO_DO && prose(advice),
  ].filter((line) => typeof line === "string");
}

/** Links a dropped thing to its line in the base, or else to the type that held it. */
export function linkOf(change: Change, plan: Plan, context: MarkdownContext): string {
  const { file, line } = change.location;
  const [, commit, path] = (change.side === "before" && /^([\da-f]{7}):(.+)/.exec(file)) || [];
  if (path !== undefined) return `${placeLink(path, line, context, commit)} (old version)`;
  return placeLink(plan.schemas.after.source.name, proposedLine(change, plan), context);
}

export const savedStepLine = (step: SavedStep, context: MarkdownContext): string =>
  `${code(stepText(step))} at ${placeLink(step.location.file, step.location.line, context)}`;

function row(
  entry: ChangeEntry,
  previous: ChangeEntry | undefined,
  plan: Plan,
  context: MarkdownContext,
): string {
  const change = mergedChange(entry);
  const { id, rule, approval, evidence, inPlace } = change;
  const lines = guidance(change, plan);
  const above = previous ? guidance(mergedChange(previous), plan) : [];
  const fresh = lines.filter((line) => !above.includes(line));
  const isRepeat = above.length > 0 && above.every((line) => lines.includes(line));
  const cells = [
    [entry.class === "safe" ? TITLES.safe : `**${TITLES[entry.class]}**`, approval && "approved"],
    [
      prose(entry.message),
      prose(describeLikewise(entry, MOST_ALIKE)),
      change.queries && `**${prose(describeQueriesOf(change))}**`,
      // Evidence gives counts only: ids can be personal data.
      evidence && `**Data:** ${prose(evidence.message)}`,
      ...(change.savedSteps ?? [])
        .slice(0, MOST_ALIKE)
        .map((step) => `**Saved step:** ${savedStepLine(step, context)}`),
      change.lacksStep && `**${describeLack(change)}**`,
      `${entry.changes.length > 1 ? counted(entry.changes.length, "change") : code(id)} ${rule} ${linkOf(change, plan, context)}`,
    ],
    [inPlace ? "In place" : "**Refuses**"],
    isRepeat ? [...fresh, "As above."] : lines,
  ];
  return `| ${cells.map((cell) => cell.filter(Boolean).join("<br>")).join(" | ")} |`;
}

/** Lists the entries worst first, and keeps those with the same advice together. */
export function changeTable(
  plan: Plan,
  entries: readonly ChangeEntry[],
  context: MarkdownContext,
): string {
  const ordered = [
    ...groupBy(
      worstFirst(entries),
      (entry) => `${entry.class} ${entry.changes[0].advice}`,
    ).values(),
  ].flat();
  const rows = ordered.map((entry, index) => row(entry, ordered[index - 1], plan, context));
  return rows.length === 0
    ? ""
    : ["| Class | Change | Engine | What to do |", "|---|---|---|---|", ...rows].join("\n");
}
