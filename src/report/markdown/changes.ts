import { CLASSES, NOTHING_TO_DO, type Change, type Plan } from "../../plan/index.js";
import { capitalized, groupBy } from "../../support/index.js";
import { describeRefusal, TITLES } from "../phrases.js";
import { describeQueriesOf } from "../queries.js";
import { renameRemarks } from "../rename-remarks.js";
import { code, prose } from "./escape.js";

/** The lines of the last cell. */
function guidance(change: Change, plan: Plan): string[] {
  const { advice, approval, inPlace } = change;
  const remark = renameRemarks(plan).get(change);
  return [
    ...(approval ? [`**Approved** by ${prose(approval.by)}: ${prose(approval.reason)}`] : []),
    ...(remark ? [`**${prose(remark)}**`] : []),
    ...(inPlace ? [] : [prose(`${capitalized(describeRefusal(change))}.`)]),
    ...(advice === NOTHING_TO_DO ? [] : [prose(advice)]),
  ];
}

function row(change: Change, previous: Change | undefined, plan: Plan): string {
  const { id, rule, message, approval, evidence, inPlace } = change;
  const lines = guidance(change, plan);
  const above = previous ? guidance(previous, plan) : [];
  const fresh = lines.filter((line) => !above.includes(line));
  const isRepeat = above.length > 0 && above.every((line) => lines.includes(line));
  const cells = [
    [change.class === "safe" ? TITLES.safe : `**${TITLES[change.class]}**`, approval && "approved"],
    // Evidence gives counts only: ids can be personal data.
    [
      prose(message),
      change.queries && `**${prose(describeQueriesOf(change))}**`,
      evidence && `**Data:** ${prose(evidence.message)}`,
      `${code(id)} ${rule}`,
    ],
    [inPlace ? "Applies" : "**Refuses**"],
    isRepeat ? [...fresh, "As above."] : lines,
  ];
  return `| ${cells.map((cell) => cell.filter(Boolean).join("<br>")).join(" | ")} |`;
}

/** Worst first, with changes of the same advice together. */
export function changeTable(plan: Plan, changes: readonly Change[]): string {
  const ordered = CLASSES.flatMap((name) =>
    [
      ...groupBy(
        changes.filter((change) => change.class === name),
        ({ advice }) => advice,
      ).values(),
    ].flat(),
  );
  const rows = ordered.map((change, index) => row(change, ordered[index - 1], plan));
  return rows.length === 0
    ? ""
    : ["| Class | Change | Engine | What to do |", "|---|---|---|---|", ...rows].join("\n");
}
