// Sentences that the text plan, the comment and the review screen share.
import { firstRelease } from "../engine/index.js";
import { entityName } from "../language/index.js";
import {
  discardsData,
  refusals,
  type Change,
  type Evidence,
  type Plan,
  type Policy,
  type Removal,
  type Summary,
  type Verdict,
} from "../plan/index.js";
import { clip, counted, formatCount, listed, quote } from "../support/index.js";
import { queryAlert } from "./queries.js";

export const TITLES: Readonly<Record<Verdict, string>> = {
  none: "No changes",
  safe: "Safe",
  "needs-backfill": "Needs backfill",
  breaking: "Breaking",
};

export const CLASS_COLORS = {
  breaking: "red",
  "needs-backfill": "yellow",
  safe: "green",
  none: "green",
} as const satisfies Record<Verdict, string>;

export function describeCounts({ breaking, needs_backfill, safe }: Summary): string {
  const parts = [
    breaking > 0 && `${formatCount(breaking)} breaking`,
    needs_backfill > 0 && counted(needs_backfill, "needs backfill", "need backfill"),
    safe > 0 && `${formatCount(safe)} safe`,
  ];
  return parts.filter(Boolean).join(", ") || "no changes";
}

/** What a verdict alone would hide. */
export function headlineAlerts(plans: readonly Plan[]): string {
  const approved = plans.reduce(
    (sum, { changes }) => sum + changes.filter(({ approval }) => approval).length,
    0,
  );
  const isRebuild = plans.some(({ route, needsHints }) => route.kind === "rebuild" && !needsHints);
  const refused = plans.flatMap(({ changes }) => changes.filter(({ inPlace }) => !inPlace));
  const isAccepted = refused.length > 0 && refused.every((change) => change.rebuildApproval);
  const rebuild = `; ${isAccepted ? "an approved" : "a"} rebuild, which loses the history`;
  const unfinished = plans.some((plan) => plan.unfinished) ? "; a migration is unfinished" : "";
  const stuck = plans.some(({ saved }) => saved?.fault) ? "; the saved data steps cannot run" : "";
  return `${approved > 0 ? ` (${formatCount(approved)} approved)` : ""}${unfinished}${stuck}${isRebuild ? rebuild : ""}${queryAlert(plans)}`;
}

export const POLICIES: Record<Policy, string> = {
  block: "The project's rules block this until it is approved.",
  allow: "The project's rules allow this.",
};

export const WITHHELD_ROUTE =
  "No route is given, since it would discard that data. If these are no renames, --verbose gives it, and each change's id.";

function describeRemoval(removal: Removal): string {
  switch (removal.kind) {
    case "graph":
      return `The graph is removed from cluster.yaml. From ${firstRelease(({ deletesRemovedGraphs }) => deletesRemovedGraphs)}, that deletes its data.`;
    case "storage":
      return `The cluster's storage moves from ${quote(removal.from)} to ${quote(removal.to)}, so the graph would serve other data, or none.`;
    case "file":
      return "The schema file is deleted, which drops everything that it declared.";
  }
}

export const UNFINISHED =
  "The graph is in the middle of a migration. Do not apply the schema by hand.";

/** What the engine will do with the plan; nothing if there is no change to apply. */
export function engineAnswer({
  engine,
  changes,
  supported,
  removal,
  objections,
  queries,
  readable,
  unfinished,
}: Plan): string {
  if (unfinished) return UNFINISHED;
  if (objections.length > 0)
    return objections
      .slice(0, 5)
      .map(({ message }) => message)
      .join(" ");
  if (removal) return describeRemoval(removal);
  const name = `Engine ${engine.release.name}`;
  const refused = changes.filter(({ inPlace }) => !inPlace).length;
  if (queries?.blocksApply && refused === 0)
    return `${name} refuses the apply until the cluster's stored queries check.`;
  if (changes.length === 0) return "";
  if (supported)
    return `${name} ${readable ? "applies" : "would take"} the plan in place${changes.some(discardsData) ? ", data loss included" : ""}.`;
  if (refused === changes.length)
    return `${name} refuses ${refused === 1 ? "it" : "every change"}.`;
  return `${name} refuses ${formatCount(refused)} of the ${formatCount(changes.length)} changes, and so the whole plan.`;
}

export function unreadableNotice({ engine, readable }: Plan): string {
  return readable
    ? ""
    : `Engine ${engine.release.name} cannot read the file as written: this holds once it is respelled.`;
}

export function describeRefusal({ steps }: Change): string {
  return `the engine ${listed(
    refusals(steps).map((reason) => clip(reason, 160)),
    "and",
    3,
  )}`;
}

export const describeRebuildApproval = ({
  rebuildApproval: approval,
}: Change): string | undefined =>
  approval && `A rebuild is approved by ${approval.by}: ${approval.reason}`;

export const STUCK_STEPS = "The saved data steps cannot run. The warning says what to do first.";

/** The counts, and the ids of some rows. Ids can be personal data, so this is not for comments. */
export function describeEvidence({ message, samples, commonest = [] }: Evidence): string {
  return [
    message,
    commonest.length > 0 &&
      `Commonest: ${commonest.map(([value, count]) => `${value} (${formatCount(count)})`).join(", ")}.`,
    samples.length > 0 && `For example: ${samples.map((sample) => clip(sample, 60)).join(", ")}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function hintOutlook({ suggestions, summaryWithHints }: Plan): string {
  const hints = suggestions.length === 1 ? "the hint" : "the hints";
  return `With ${hints}, the plan becomes: ${describeCounts(summaryWithHints)}.`;
}

export const FORCED_BY = "These changes force the rebuild. Take them out to avoid it:";

export const describeForcing = ({ entity, rule }: Change): string =>
  `${clip(entityName(entity), 200)}: ${rule}`;

export function signOf({ difference }: Change): "+" | "-" | "~" {
  if (difference.kind === "constraint") {
    const { before, after } = difference.slot;
    return before.length === 0 ? "+" : after.length === 0 ? "-" : "~";
  }
  return difference.kind.endsWith("-added")
    ? "+"
    : difference.kind.endsWith("-dropped")
      ? "-"
      : "~";
}
