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
  /** All but main. */
  readonly branches: readonly string[];
}

interface RunPreview extends MigrationFacts {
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
  /** What this run did, without what an earlier run had done. */
  readonly actions: readonly MigrationAction[];
  readonly counts?: readonly TypeCount[];
  /** How the result differs from the expected one, which a forced run lets pass. */
  readonly faults?: readonly string[];
  readonly shiftedFloats?: number;
  /** The export from before. */
  readonly backup?: string;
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

const bullets = (
  title: string,
  sentences: readonly (string | false)[],
  colors: Colors,
): string[] => {
  const lines = sentences.flatMap((sentence) => (sentence === false ? [] : hang("  - ", sentence)));
  return lines.length > 0 ? [colors.bold(title), ...lines] : [];
};

function branchWarning({ branches, kind }: MigrationFacts): string | false {
  const fate =
    kind === "rebuild"
      ? "A rebuild takes only main, so they stay behind"
      : "The real run needs them deleted, since the engine applies a schema only while main is the one branch";
  return (
    branches.length > 0 && `Open branches: ${listed(branches.map(quote), "and", 20)}. ${fate}.`
  );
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

function runPreviewText(preview: RunPreview, colors: Colors): string {
  const { plan, kind, isRehearsal, resumed, backsUpAll, work, to, restores } = preview;
  const way =
    kind === "rebuild"
      ? `The data moves to a new graph${to === undefined ? "" : ` at ${to}`}, without the history. The old graph stays as it is.`
      : `The graph is changed in place${kind === "staged" ? ", in two stages with the data copied between them" : ""}. Its history is kept.`;
  const sentences = [
    resumed !== undefined && `This goes on with a migration that is unfinished. ${resumed}`.trim(),
    isRehearsal && `All of this happens to a scratch copy in ${work}. The real graph is only read.`,
    way,
    ...savedStepsNotice(plan),
    restores !== undefined &&
      `What the migration of ${restores} dropped comes back from that export, wherever the graph has no value.`,
    !isRehearsal &&
      resumed === undefined &&
      `An export of ${backsUpAll ? "the graph" : "the types that the migration touches"} goes into ${work} first, and is kept.`,
    branchWarning(preview),
    ...embeddingNotices(preview),
    !isRehearsal &&
      "Stop all writers now. A write by anyone else stops the migration, and may be lost.",
  ];
  return `${planText(restores === undefined ? plan : { ...plan, backups: [] }, { colors, withoutRoute: true })}\n${paragraphs([bullets(isRehearsal ? "Rehearsal" : "Migration", sentences, colors)])}`;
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

function leftForPerson(summary: MigrationSummary): string[] {
  const {
    plan,
    isRehearsal,
    to,
    work,
    backup,
    counts,
    savedIn,
    switchOver,
    remarks = [],
  } = summary;
  if (!counts) return [...remarks, ...(switchOver === undefined ? [] : [switchOver])];
  if (summary.outcome === "nothing-to-do")
    return [`Delete ${work}, which holds an export of the graph.`];
  const broken = newlyBroken(plan.queries).map(({ name }) => name);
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
      to !== undefined &&
      `Point whatever uses the graph at ${asPath(to)}. Keep ${plan.uri} until you have checked that.`,
    branchWarning(summary),
    broken.length > 0 && `Fix the queries that this breaks: ${listed(broken)}.`,
    plan.changes.some(({ rule }) => rule.endsWith("-renamed")) &&
      "Release the clients and loaders that use the new names.",
    isRehearsal
      ? `Delete ${work} once you have looked at it: it holds a copy of the data.`
      : `Start the writers again. Delete ${backup ?? work} once you need no way back.`,
    ...remarks,
  ];
  return sentences.filter((sentence) => sentence !== false);
}

function resultLines(summary: MigrationSummary, colors: Colors): string[] {
  const { plan, isRehearsal, to, counts = [], faults = [], shiftedFloats = 0 } = summary;
  const subject = isRehearsal ? "Rehearsed. The copy" : `Migrated. ${to ?? plan.uri}`;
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
    `${subject} has the proposed schema, and the ${counted(totalOf(counts, "rowsOut"), "row")} that it should have${floats}.`,
    colors.green,
  );
}

export function migrationText(summary: MigrationSummary, colors: Colors): string {
  const { plan, headline, counts, next } = summary;
  const left = bullets("Left for you", leftForPerson(summary), colors);
  if (!counts)
    return paragraphs([
      hang("", headline ?? ""),
      left,
      next ? stepLines(next, colors, "Next: ") : [],
    ]);
  const { to, switchOver } = summary;
  const rebuilt =
    to === undefined || switchOver ? undefined : [plan.engine.release.graphFlag, asPath(to)];
  return paragraphs([
    resultLines(summary, colors),
    countsTable(counts, colors, false),
    [...countRemarks(counts), ...restoreRemarks(summary.restored)],
    left,
    ...(summary.restores === undefined && !summary.isRehearsal
      ? laterRestoreSteps(plan, rebuilt)
      : []
    ).map((step) => stepLines(step, colors)),
    plan.routeArguments.location.kind === "cluster" ? routeSection(plan.route, colors) : [],
  ]);
}

export function migrationToJson(summary: MigrationSummary): object {
  const { plan, outcome, isRehearsal, to, work, counts, backup, next, faults = [] } = summary;
  return {
    format_version: FORMAT_VERSION,
    outcome,
    graph: isRehearsal ? plan.uri : (to ?? plan.uri),
    work,
    ...(backup !== undefined && { export: backup }),
    actions: summary.actions,
    types: (counts ?? []).map(countToJson),
    ...(summary.restored && { restored: summary.restored }),
    ...(summary.savedIn !== undefined && { saved: summary.savedIn }),
    shifted_floats: summary.shiftedFloats ?? 0,
    ...(faults.length > 0 && { unproved: faults }),
    left: [
      ...leftForPerson(summary),
      ...(next
        ? [[next.sentence, next.command && commandLine(next.command)].join(" ").trim()]
        : []),
    ],
    plan: toJson(plan),
  };
}
