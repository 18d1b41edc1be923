import type { Change, Plan } from "../../../src/plan/index.js";
import { CLASS_COLORS, renameRemarks, signOf } from "../../../src/report/index.js";
import { formatCount, quote } from "../../../src/support/index.js";
import type { Pane } from "../geometry.js";
import type { State } from "../state.js";
import { segment, spread, titleLine, type Line } from "./line.js";

const LABELS = { breaking: "breaking", "needs-backfill": "backfill", safe: "safe    " };

function renameMarkOf(change: Change, plan: Plan): string | undefined {
  if (!renameRemarks(plan).has(change)) return undefined;
  return plan.explained.has(change.id) ? " likely rename" : " rename?";
}

function row(
  change: Change,
  renameMark: string | undefined,
  isSelected: boolean,
  width: number,
): Line {
  const marks = [
    ...(renameMark === undefined ? [] : [segment(renameMark, { color: "cyan", bold: true })]),
    ...(change.inPlace ? [] : [segment(" refused", { color: "magenta" })]),
    ...(change.policy === "block" && !change.approval
      ? [segment(" blocked", { color: "red" })]
      : []),
    ...(change.lacksStep ? [segment(" no step", { color: "yellow" })] : []),
    ...(change.savedSteps && !change.lacksStep ? [segment(" step saved", { color: "cyan" })] : []),
    ...(change.approval ? [segment(" approved", { color: "cyan" })] : []),
  ];
  const line = spread(
    [
      segment(isSelected ? "> " : "  "),
      segment(LABELS[change.class], { color: CLASS_COLORS[change.class] }),
      segment(` ${signOf(change)} ${change.message}`),
    ],
    marks,
    width,
  );
  return isSelected ? line.map(({ text }) => ({ text, inverse: true })) : line;
}

export function listLines(
  { shown, selected, top, filter, query, plan }: State,
  { width, height }: Pane,
): Line[] {
  const title = ["Changes", filter && `only ${filter}`, query && `matching ${quote(query)}`]
    .filter(Boolean)
    .join(", ");
  const rows = shown
    .slice(top, top + height)
    .map((change, index) =>
      row(change, plan && renameMarkOf(change, plan), top + index === selected, width),
    );
  const nothing = segment(
    plan?.changes.length ? "  No change matches." : "  No changes. Save the schema to plan again.",
    { dim: true },
  );
  return [
    titleLine(
      title,
      rows.length > 0 ? `${formatCount(selected + 1)} of ${formatCount(shown.length)}` : "",
      width,
    ),
    ...(rows.length > 0 ? rows : [[nothing]]),
  ];
}
