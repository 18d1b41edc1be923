// What `migrate` says before it starts, and when it is done.
import type { RestoreCount, TypeCount } from "../data/index.js";
import { asPath } from "../engine/index.js";
import {
  embeddedTexts,
  newlyBroken,
  type Migration,
  type MigrationAction,
  type Plan,
} from "../plan/index.js";
import { commandLine, counted, listed, quote, type NextStep } from "../support/index.js";
import { answerBlocks, answersToJson, type Answers } from "./answers.js";
import { laterRestoreSteps, savedStepsNotice } from "./data-steps.js";
import { FORMAT_VERSION, toJson } from "./json.js";
import { countToJson, totalOf } from "./rewrite.js";
import { hang, paragraphs, type Colors } from "./text/layout.js";
import { planText, stepLines } from "./text/plan.js";
import { countRemarks, countsTable, restoreRemarks } from "./text/rewrite.js";
import { routeSection } from "./text/route.js";

export interface MigrationFacts {
  readonly plan: Plan;
  readonly kind: Migration["kind"];
  readonly isRehearsal: boolean;
  readonly work: string;
  /** The rebuilt graph. */
  readonly to?: string;
  /** How to point the environment at the rebuilt graph. */
  readonly switchOver?: string;
  /** The export from which dropped values come back. */
  readonly restores?: string;
  /** The graph is migrated with its cluster, whose own summary says what concerns them all. */
  readonly isInCluster?: boolean;
  /** All but main. */
  readonly branches: readonly string[];
}

export interface RunPreview extends MigrationFacts {
  readonly migration: Migration;
  /** For a migration that is unfinished: what it has loaded so far. */
  readonly resumed: string | undefined;
  readonly backsUpAll: boolean;
  readonly provider: string | undefined;
}

interface AbandonPreview {
  readonly name: string;
  /** What the migration has loaded so far. */
  readonly loads: string;
  /** The new graph, if the old one is copied and left as it is. */
  readonly to?: string;
}

export type MigrationPreview = RunPreview | AbandonPreview;

export interface MigrationSummary extends MigrationFacts {
  readonly outcome: "migrated" | "rehearsed" | "nothing-to-do" | "abandoned";
  /** What happened, if no migration was carried out. */
  readonly headline?: string;
  /** The graph has moved to a new root under the schema that it had. */
  readonly isOnlyCopied?: boolean;
  /** What this run did, without what an earlier run had done. */
  readonly actions: readonly MigrationAction[];
  readonly counts?: readonly TypeCount[];
  /** How the result differs from the expected one, which a forced run lets pass. */
  readonly faults?: readonly string[];
  readonly shiftedFloats?: number;
  /** Only for a rehearsal that has queries. */
  readonly answers?: Answers;
  /** The export from before. */
  readonly backup?: string;
  /** The export of each branch that a rebuild leaves behind. */
  readonly branchExports?: readonly { readonly branch: string; readonly file: string }[];
  readonly restored?: readonly RestoreCount[];
  /** The migrations file, if this run has saved its steps there. */
  readonly savedIn?: string;
  readonly remarks?: readonly string[];
  readonly next?: NextStep;
}

export const nothingToDo = (
  facts: MigrationFacts,
  headline = `${facts.plan.uri} has the proposed schema, so there is nothing to migrate.`,
): MigrationSummary => ({ ...facts, outcome: "nothing-to-do", headline, actions: [] });

export const bullets = (
  title: string,
  sentences: readonly (string | false)[],
  colors: Colors,
): string[] => {
  const lines = sentences.flatMap((sentence) => (sentence === false ? [] : hang("  - ", sentence)));
  return lines.length > 0 ? [colors.bold(title), ...lines] : [];
};

const UNDOES_WRITES =
  "Do not load such an export into a new branch: it holds every row, so the next merge of that branch would undo later writes to main.";

function branchWarning({ branches, kind }: MigrationFacts): string | false {
  const fate =
    kind === "rebuild"
      ? `A rebuild takes only main, so they are lost. Merge what you need first. An export of each branch is kept. ${UNDOES_WRITES}`
      : "The real run needs them deleted, since the engine applies a schema only while main is the one branch.";
  return branches.length > 0 && `Open branches: ${listed(branches.map(quote), "and", 20)}. ${fate}`;
}

function branchRemark(summary: MigrationSummary): string | false {
  const { branchExports = [] } = summary;
  if (branchExports.length === 0) return branchWarning(summary);
  const kept = branchExports.map(({ branch, file }) => `${quote(branch)} in ${file}`);
  return `The new graph has only main. The rows of the other branches are kept under the old schema: ${listed(kept, "and", 20)}. ${UNDOES_WRITES}`;
}

function embeddingNotices({ migration, provider }: RunPreview): (string | false)[] {
  const textsOf = (isRefresh: boolean): string =>
    listed(
      migration.runs.filter((run) => run.isRefresh === isRefresh).flatMap(embeddedTexts),
      "and",
      Infinity,
    );
  const where = `the embedding provider ${provider === undefined ? "that the engine has as its default" : quote(provider)}`;
  return [
    textsOf(false) !== "" && `The text of ${textsOf(false)} is sent to ${where}.`,
    textsOf(true) !== "" &&
      `Where a data step changes ${textsOf(true)}, the new text is sent to ${where}.`,
  ];
}

/** What happens to one graph. */
export function runNotices(preview: RunPreview): string[] {
  const { plan, kind, isRehearsal, isInCluster, resumed, backsUpAll, work, to, restores } = preview;
  const way =
    kind === "rebuild"
      ? `The data moves to a new graph${to === undefined ? "" : ` at ${to}`}, without the history. The old graph stays as it is.`
      : `The graph is changed in place${kind === "staged" ? ", in two stages with the data copied between them" : ""}. Its history is kept.`;
  const sentences = [
    resumed !== undefined && `This goes on with a migration that is unfinished. ${resumed}`.trim(),
    isRehearsal &&
      !isInCluster &&
      `All of this happens to a scratch copy in ${work}. The real graph is only read.`,
    !(isInCluster && kind === "rebuild") && way,
    ...savedStepsNotice(plan),
    restores !== undefined &&
      `What the migration of ${restores} dropped comes back from that export, wherever the graph has no value.`,
    !isRehearsal &&
      resumed === undefined &&
      `An export of ${backsUpAll ? "the graph" : "the types that the migration touches"} goes into ${work} first, and is kept.`,
    branchWarning(preview),
    ...embeddingNotices(preview),
    !isRehearsal && !isInCluster && STOP_WRITERS,
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}

export const STOP_WRITERS =
  "Stop all writers now. A write by anyone else stops the migration, and may be lost.";

/** A run that restores needs no advice on how to restore. */
export const planToShow = ({ plan, restores }: RunPreview): Plan =>
  restores === undefined ? plan : { ...plan, backups: [] };

function runPreviewText(preview: RunPreview, colors: Colors): string {
  const notices = bullets(
    preview.isRehearsal ? "Rehearsal" : "Migration",
    runNotices(preview),
    colors,
  );
  return `${planText(planToShow(preview), { colors, withoutRoute: true })}\n${paragraphs([notices])}`;
}

export function previewText(preview: MigrationPreview, colors: Colors): string {
  if ("plan" in preview) return runPreviewText(preview, colors);
  const sentences = [
    preview.loads,
    "The graph keeps its rows and its schema as they are now. Nothing is undone.",
    preview.to === undefined
      ? "The graph no longer records which rows are converted, so the migration cannot be resumed."
      : `They are copied to a new graph at ${preview.to}, which does not record which rows are converted.`,
  ];
  return paragraphs([bullets(`Abandoning the migration of ${preview.name}`, sentences, colors)]);
}

export const deleteCopy = (folder: string): string =>
  `Delete ${folder} once you have looked at it: it holds a copy of the data.`;

export function leftForPerson(summary: MigrationSummary): string[] {
  const {
    plan,
    isRehearsal,
    to,
    work,
    backup,
    counts,
    savedIn,
    switchOver,
    isInCluster,
    remarks = [],
  } = summary;
  if (!counts)
    return [...remarks, switchOver, branchRemark(summary)].filter((one) => typeof one === "string");
  if (summary.outcome === "nothing-to-do")
    return [`Delete ${work}, which holds an export of the graph.`];
  const broken = newlyBroken(plan.queries).map(({ name }) => name);
  const differing = summary.answers?.different.length ?? 0;
  const unapprovedCount = plan.changes.filter(
    (change) => change.class === "breaking" && !change.approval,
  ).length;
  const sentences = [
    savedIn !== undefined &&
      `The data steps are saved in ${savedIn}. Commit that file with the schema, and with any transform.`,
    switchOver !== undefined && switchOver,
    isRehearsal &&
      unapprovedCount > 0 &&
      `Approve the ${counted(unapprovedCount, "breaking change")} before the real run.`,
    !isRehearsal &&
      !isInCluster &&
      to !== undefined &&
      `Point whatever uses the graph at ${asPath(to)}. Keep ${plan.uri} until you have checked that.`,
    branchRemark(summary),
    differing > 0 &&
      `Check that the ${counted(differing, "query whose answer differs is", "queries whose answers differ are")} meant to change.`,
    broken.length > 0 && `Fix the queries that this breaks: ${listed(broken)}.`,
    plan.changes.some(({ rule }) => rule.endsWith("-renamed")) &&
      "Release the clients and loaders that use the new names.",
    isRehearsal
      ? !isInCluster && deleteCopy(work)
      : `${isInCluster ? "" : "Start the writers again. "}Delete ${backup ?? work} once you need no way back.`,
    ...remarks,
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}

function resultLines(summary: MigrationSummary, colors: Colors): string[] {
  const { plan, isRehearsal, to, counts = [], faults = [], shiftedFloats = 0 } = summary;
  const copy = summary.isInCluster ? `The copy of ${plan.uri}` : "The copy";
  const [verb, schema] = summary.isOnlyCopied
    ? ["Copied", "its old"]
    : ["Migrated", "the proposed"];
  const subject = isRehearsal ? `Rehearsed. ${copy}` : `${verb}. ${to ?? plan.uri}`;
  if (summary.outcome === "nothing-to-do")
    return hang("", `Nothing is left to restore, so ${plan.uri} was not written to.`);
  if (faults.length > 0)
    return hang(
      "",
      `Migrated, but not proved. ${to ?? plan.uri} is not what the migration expected, as happens if someone else writes: ${listed(faults)}.`,
      colors.yellow,
    );
  const floats =
    shiftedFloats > 0
      ? `, but for the last bit of ${counted(shiftedFloats, "F64 value")}, which the engine's reader rounds`
      : "";
  return hang(
    "",
    `${subject} has ${schema} schema, and the ${counted(totalOf(counts, "rowsOut"), "row")} that it should have${floats}.`,
    colors.green,
  );
}

/** What a graph holds now. */
export function resultBlocks(
  summary: MigrationSummary,
  colors: Colors,
  isVerbose: boolean,
): string[][] {
  const { headline, counts, answers } = summary;
  if (!counts) return [hang("", headline ?? "")];
  return [
    resultLines(summary, colors),
    countsTable(counts, colors, false),
    [...countRemarks(counts), ...restoreRemarks(summary.restored)],
    ...(answers ? answerBlocks(answers, colors, isVerbose) : []),
  ];
}

/** The commands that one graph's summary ends with. */
export function stepBlocks(summary: MigrationSummary, colors: Colors): string[][] {
  const { plan, counts, next, to, switchOver, restores, isRehearsal } = summary;
  if (!counts) return next ? [stepLines(next, colors, "Next: ")] : [];
  const rebuilt =
    to === undefined || switchOver ? undefined : [plan.engine.release.graphFlag, asPath(to)];
  const steps = restores === undefined && !isRehearsal ? laterRestoreSteps(plan, rebuilt) : [];
  return steps.map((step) => stepLines(step, colors));
}

export function migrationText(
  summary: MigrationSummary,
  colors: Colors,
  isVerbose = false,
): string {
  const { plan, counts } = summary;
  const isByHand = counts && plan.routeArguments.location.kind === "cluster";
  return paragraphs([
    ...resultBlocks(summary, colors, isVerbose),
    bullets("Left for you", leftForPerson(summary), colors),
    ...stepBlocks(summary, colors),
    isByHand ? routeSection(plan.route, colors) : [],
  ]);
}

export const stepSentence = ({ sentence, command }: NextStep): string =>
  [sentence, command && commandLine(command)].join(" ").trim();

export function migrationToJson(summary: MigrationSummary): object {
  const {
    plan,
    outcome,
    isRehearsal,
    to,
    work,
    counts,
    backup,
    next,
    faults = [],
    branchExports = [],
  } = summary;
  return {
    format_version: FORMAT_VERSION,
    outcome,
    graph: isRehearsal ? plan.uri : (to ?? plan.uri),
    work,
    ...(backup !== undefined && { export: backup }),
    ...(branchExports.length > 0 && { branch_exports: branchExports }),
    actions: summary.actions,
    types: (counts ?? []).map(countToJson),
    ...(summary.restored && { restored: summary.restored }),
    ...(summary.savedIn !== undefined && { saved: summary.savedIn }),
    ...(summary.answers && { answers: answersToJson(summary.answers) }),
    shifted_floats: summary.shiftedFloats ?? 0,
    ...(faults.length > 0 && { unproved: faults }),
    left: [...leftForPerson(summary), ...(next ? [stepSentence(next)] : [])],
    plan: toJson(plan),
  };
}
