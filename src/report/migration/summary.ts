// What `migrate` says when it is done.
import type { RestoreCount, TypeCount } from "../../data/index.js";
import { asPath } from "../../engine/index.js";
import { newlyBroken, type MigrationAction } from "../../plan/index.js";
import {
  commandForJson,
  counted,
  listed,
  quote,
  sentenceForJson,
  type NextStep,
} from "../../support/index.js";
import { answerBlocks, answersToJson, type Answers } from "../answers.js";
import { laterRestoreSteps } from "../data-steps.js";
import { FORMAT_VERSION, toJson } from "../json.js";
import { countToJson, totalOf } from "../rewrite.js";
import { hang, paragraphs, type Colors } from "../text/layout.js";
import { countRemarks, countsTable, restoreRemarks } from "../text/rewrite.js";
import { byHandSection } from "../text/route.js";
import { nextStepLines, stepLines } from "../text/steps.js";
import { branchWarning, bullets, UNDOES_WRITES, type MigrationFacts } from "./facts.js";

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
  /** The replayed queries. Only a rehearsal that has queries sets this. */
  readonly answers?: Answers;
  /** The export that was made before the migration. */
  readonly backup?: string;
  /** The export of each branch that a rebuild leaves behind. */
  readonly branchExports?: readonly { readonly branch: string; readonly file: string }[];
  readonly restored?: readonly RestoreCount[];
  /** The migrations file, if this run has saved its steps there. */
  readonly savedIn?: string;
  readonly remarks?: readonly string[];
  /** The commands to run now, in order. */
  readonly next?: readonly NextStep[];
}

export const nothingToDo = (
  facts: MigrationFacts,
  headline = `${facts.plan.uri} has the proposed schema, so there is nothing to migrate.`,
): MigrationSummary => ({ ...facts, outcome: "nothing-to-do", headline, actions: [] });

function branchRemark(summary: MigrationSummary): string | false {
  const { branchExports = [] } = summary;
  if (branchExports.length === 0) return branchWarning(summary);
  const kept = branchExports.map(({ branch, file }) => `${quote(branch)} in ${file}`);
  return `The new graph has only main. The rows of the other branches are kept under the old schema: ${listed(kept, "and", 20)}. ${UNDOES_WRITES}`;
}

export const deleteCopy = (folder: string): string =>
  `Delete ${folder} when you no longer need it. It holds a copy of the data.`;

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
  const sentences = [
    savedIn !== undefined &&
      `The data steps are saved in ${savedIn}. Commit that file with the schema, and with any transform.`,
    switchOver !== undefined && switchOver,
    !isRehearsal &&
      !isInCluster &&
      to !== undefined &&
      `Point whatever uses the graph at ${asPath(to)}. Keep ${plan.uri} until you have checked the new graph.`,
    branchRemark(summary),
    differing > 0 &&
      `${counted(differing, "query gives a different answer", "queries give different answers")}. Check that this is what you want.`,
    broken.length > 0 && `Fix the queries that this migration breaks: ${listed(broken)}.`,
    plan.changes.some(({ rule }) => rule.endsWith("-renamed")) &&
      "Release the clients and loaders that use the new names.",
    isRehearsal
      ? !isInCluster && deleteCopy(work)
      : `${isInCluster ? "" : "Start the writers again. "}Delete ${backup ?? work} once you are sure that you will not restore from it.`,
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
      `Migrated, but not verified. ${to ?? plan.uri} is not what the migration expected, which happens if someone else writes to it: ${listed(faults)}.`,
      colors.yellow,
    );
  const floats =
    shiftedFloats > 0
      ? `, except for the last bit of ${counted(shiftedFloats, "F64 value")}, which the engine's reader rounds`
      : "";
  return hang(
    "",
    `${subject} has ${schema} schema, and the ${counted(totalOf(counts, "rowsOut"), "row")} that it should have${floats}.`,
    colors.green,
  );
}

/** Says what a graph holds after the run. */
export function resultBlocks(
  summary: MigrationSummary,
  colors: Colors,
  isVerbose: boolean,
): string[][] {
  const { headline, counts, answers } = summary;
  if (!counts) return [hang("", headline ?? "")];
  return [
    resultLines(summary, colors),
    countsTable(counts, colors),
    [...countRemarks(counts), ...restoreRemarks(summary.restored)],
    ...(answers ? answerBlocks(answers, colors, isVerbose) : []),
  ];
}

/** The commands that one graph's summary ends with. */
export function stepBlocks(summary: MigrationSummary, colors: Colors): string[][] {
  const { plan, counts, next, to, switchOver, restores, isRehearsal } = summary;
  const last = [nextStepLines(next, colors)];
  if (!counts) return last;
  const rebuilt =
    to === undefined || switchOver ? undefined : [plan.engine.release.graphFlag, asPath(to)];
  const steps = restores === undefined && !isRehearsal ? laterRestoreSteps(plan, rebuilt) : [];
  return [...steps.map((step) => stepLines(step, colors)), ...last];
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
    isByHand ? byHandSection(plan.route, colors) : [],
    ...stepBlocks(summary, colors),
  ]);
}

export const stepSentence = ({ sentence, command }: NextStep): string =>
  [sentenceForJson(sentence), command && commandForJson(command)].join(" ").trim();

export function migrationToJson(summary: MigrationSummary): object {
  const {
    plan,
    outcome,
    isRehearsal,
    to,
    work,
    counts,
    backup,
    next = [],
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
    left: [...leftForPerson(summary), ...next.map(stepSentence)],
    plan: toJson(plan),
  };
}
