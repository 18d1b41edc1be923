// Sentences that the text plan, the comment and the review screen share.
import { entityName } from "../language/index.js";
import {
  discardsData,
  isAssumed,
  openRenames,
  refusals,
  type Change,
  type Engine,
  type Evidence,
  type Plan,
  type Policy,
  type Removal,
  type Summary,
  type Verdict,
} from "../plan/index.js";
import { clip, counted, formatCount, listed, locate, quote } from "../support/index.js";
import { queryRisks } from "./queries.js";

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

/** Gives the counts as a sentence, such as "1 change needs a backfill, 2 are safe". */
export function describeChanges({ breaking, needs_backfill, safe }: Summary): string {
  const parts = [
    [breaking, "is breaking", "are breaking"],
    [needs_backfill, "needs a backfill", "need a backfill"],
    [safe, "is safe", "are safe"],
  ] as const;
  return parts
    .filter(([count]) => count > 0)
    .map(([count, one, many], index) =>
      index === 0 ? counted(count, `change ${one}`, `changes ${many}`) : counted(count, one, many),
    )
    .join(", ");
}

/** A change whose rows are counted, and that loses no value, is safe. */
export const deletesData = (change: Change): boolean =>
  discardsData(change) && change.class !== "safe";

function describeLoss(plans: readonly Plan[]): string[] {
  const isCertain = plans.some(
    ({ changes, explained, objections }) =>
      objections.some(({ kind }) => kind === "drop") ||
      changes.some((change) => deletesData(change) && !explained.has(change.id)),
  );
  if (isCertain) return ["deletes data"];
  const isLikely = plans.some(({ changes }) => changes.some(deletesData));
  return isLikely ? ["deletes data that looks renamed"] : [];
}

export const runsTransform = ({ saved }: Plan): boolean =>
  saved?.pending?.steps.some(({ option }) => option[0] === "--transform") ?? false;

/** Lists what a plan does that its verdict does not show. Each item completes the words "This plan". */
export function sideEffectsOf(plans: readonly Plan[]): string[] {
  const isRebuild = plans.some(({ route, needsHints }) => route.kind === "rebuild" && !needsHints);
  const refused = plans.flatMap(({ changes }) => changes.filter(({ inPlace }) => !inPlace));
  const isAccepted = refused.length > 0 && refused.every((change) => change.rebuildApproval);
  const steps = plans.flatMap(({ saved }) => saved?.pending?.steps ?? []);
  const running = plans.some(runsTransform)
    ? "runs a transform that can change any row"
    : `runs ${counted(steps.length, "saved data step")}`;
  return [
    ...(isRebuild ? [`needs ${isAccepted ? "an approved" : "a"} rebuild`] : []),
    ...(steps.length > 0 ? [running] : []),
    ...queryRisks(plans),
  ];
}

export const risksOf = (plans: readonly Plan[]): string[] => [
  ...describeLoss(plans),
  ...sideEffectsOf(plans),
];

export function describeApprovals(plans: readonly Plan[]): string {
  const count = plans.flatMap(({ changes }) => changes.filter(({ approval }) => approval)).length;
  return count > 0 ? `${counted(count, "change is", "changes are")} approved.` : "";
}

const RELEASE_SOURCES = {
  flag: "from --engine",
  project: "from the project file",
  detected: "detected",
  default: "assumed",
} as const;

/** Names the release and says why the plan is for it, as in "0.15 (detected)". */
export function describeRelease({ release, from = "default", unknownVersion }: Engine): string {
  const isNearest = from === "detected" && unknownVersion !== undefined;
  return `${release.name} (${isNearest ? `the nearest known to ${unknownVersion}` : RELEASE_SOURCES[from]})`;
}

export const HOW_TO_SET_RELEASE =
  'Set the release with --engine, or "engine" in omnigraph-plan.yaml.';

/** Starts a sentence about the engine, and does not hide that its release is a guess. */
export const engineName = (engine: Engine): string =>
  `Engine ${isAssumed(engine) ? describeRelease(engine) : engine.release.name}`;

export const POLICIES: Record<Policy, string> = {
  block: "The project's rules block this change until it is approved.",
  allow: "The project's rules allow this change.",
};

function describeRemoval(removal: Removal, { release }: Engine): string {
  switch (removal.kind) {
    case "graph":
      return `The graph is removed from cluster.yaml. Engine ${release.name} ${release.deletesRemovedGraphs ? "does not ask before it deletes a graph" : 'deletes a graph only after its own "cluster approve"'}.`;
    case "storage":
      return `The cluster's storage moves from ${quote(removal.from)} to ${quote(removal.to)}, so the graph would serve other data, or none.`;
    case "file":
      return "The schema file is deleted, which drops everything that it declared.";
  }
}

export const UNFINISHED =
  "The graph is in the middle of a migration. Do not apply the schema by hand.";

/** Says what the engine will do with the plan. The text is empty if there is no change to apply. */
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
  if (removal) return describeRemoval(removal, engine);
  const name = engineName(engine);
  const refused = changes.filter(({ inPlace }) => !inPlace).length;
  if (queries?.blocksApply && refused === 0)
    return `${name} refuses the apply until the cluster's stored queries are valid.`;
  if (changes.length === 0) return "";
  if (supported)
    return `${name} ${readable ? "applies" : "would apply"} the plan in place${changes.some(discardsData) ? ", even its drops" : ""}.`;
  if (refused === changes.length)
    return `${name} refuses to apply ${refused === 1 ? "this change" : "any of these changes"}.`;
  return `${name} refuses ${formatCount(refused)} of the ${formatCount(changes.length)} changes, and so applies none.`;
}

export function unreadableNotice({ engine, readable, findings, schemas }: Plan): string {
  if (readable) return "";
  const lines = new Set(
    findings.flatMap(({ level, start }) =>
      level === "refused" ? String(locate(schemas.after.source, start).line) : [],
    ),
  );
  const [noun, those] = lines.size === 1 ? ["line", "that line"] : ["lines", "those lines"];
  return `${engineName(engine)} cannot read ${noun} ${listed([...lines], "and", 4)} as written. The rest of this plan assumes that you fix ${those}.`;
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

/** Gives the counts and the ids of some rows. Ids can be personal data, so a comment must not use this. */
export function describeEvidence({ message, samples, commonest = [] }: Evidence): string {
  return [
    message,
    commonest.length > 0 &&
      `The most common: ${commonest.map(([value, count]) => `${value} (${formatCount(count)})`).join(", ")}.`,
    samples.length > 0 && `For example: ${samples.map((sample) => clip(sample, 60)).join(", ")}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function hintOutlook(plan: Plan): string {
  const { summaryWithHints } = plan;
  const renames = openRenames(plan).likely.length === 1 ? "the rename" : "the renames";
  return `With ${renames} recorded, ${describeChanges(summaryWithHints) || "nothing changes"}.`;
}

export const FORCED_BY = "To avoid the rebuild, leave out these changes:";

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
