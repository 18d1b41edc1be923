// What `migrate` says of a whole cluster before it starts, and when it is done.
import type { ResourceChange } from "../../engine/index.js";
import type { GraphPlan } from "../../plan/index.js";
import {
  capitalized,
  counted,
  listed,
  printable,
  type Command,
  type NextStep,
} from "../../support/index.js";
import { FORMAT_VERSION } from "../json.js";
import { graphsText } from "../text/graphs.js";
import { hang, paragraphs, type Colors } from "../text/layout.js";
import { nextStepLines } from "../text/steps.js";
import { bullets } from "./facts.js";
import { planToShow, runNotices, STOP_WRITERS, type RunPreview } from "./preview.js";
import {
  deleteCopy,
  leftForPerson,
  migrationToJson,
  resultBlocks,
  stepBlocks,
  stepSentence,
  type MigrationSummary,
} from "./summary.js";

export interface ClusterFacts {
  /** The cluster's storage root, or its server. */
  readonly name: string;
  readonly isServed: boolean;
  /** True if a running server holds the cluster's lock, so that the engine notices the server. */
  readonly hasLock: boolean;
  readonly isRehearsal: boolean;
  /** The graphs are copied as they are, and an unfinished migration is given up. */
  readonly isAbandoned: boolean;
  /** The folder of a rehearsal's scratch cluster. */
  readonly scratch?: string;
  /** The new root of a rebuild. */
  readonly to: string | undefined;
  /** What changes beside the schemas. */
  readonly changes: readonly ResourceChange[];
  /** The graphs whose files have changed, and that --graph leaves as they are. */
  readonly untouched: readonly string[];
  /** The stored queries that fit only a proposed schema. */
  readonly unserved: readonly string[];
}

export interface ClusterPreview extends ClusterFacts {
  readonly plans: readonly GraphPlan[];
  readonly runs: readonly { readonly id: string; readonly preview: RunPreview }[];
}

/** How a person moves the cluster to its new root. */
export interface SwitchOver {
  readonly file: string;
  readonly storage: string;
  /** The line to change, if the file has one. */
  readonly line: number | undefined;
  /** The new text of the line. It is undefined if the file has that line already, or must not get it. */
  readonly text: string | undefined;
  readonly environment: string | undefined;
  /** The graphs of the old root in which a migration in place had begun. */
  readonly halfMigrated: readonly string[];
  /** The command that records the new root, if the project keeps snapshots. */
  readonly accept: Command | undefined;
}

export interface ClusterSummary extends ClusterFacts {
  readonly outcome: MigrationSummary["outcome"];
  readonly graphs: readonly { readonly id: string; readonly summary: MigrationSummary }[];
  readonly switchOver?: SwitchOver;
  readonly next?: readonly NextStep[];
}

const VERBS: Partial<Record<string, string>> = { create: "is added", delete: "is removed" };

export function describeResourceChange({
  kind,
  graph = "",
  name,
  operation,
  isRebound,
}: ResourceChange): string {
  const verb = VERBS[operation];
  switch (kind) {
    case "query":
      return `the stored query ${name} of ${graph} ${verb ?? "changes, or its file does"}`;
    case "schema":
      return `the cluster records another text for the schema of ${name}, and the graph stays as it is`;
    case "graph":
      return verb ? `the graph ${name} ${verb}` : `the settings of the graph ${name} change`;
    default:
      return `the ${kind} ${name} ${verb ?? (isRebound ? "applies to a different set of graphs" : "changes")}`;
  }
}

/** A clause may have an "and" or an "or" of its own, so each gets a sentence. */
export const asSentences = (clauses: readonly string[]): string =>
  clauses.map((clause) => `${capitalized(clause)}.`).join(" ");

const SIGNS: Partial<Record<string, string>> = { create: "+", delete: "-" };

function changeLines({ changes }: ClusterFacts, colors: Colors): string[] {
  if (changes.length === 0) return [];
  return [
    colors.bold(`Other changes to the cluster (${changes.length})`),
    ...changes.flatMap((change) =>
      hang(
        `  ${SIGNS[change.operation] ?? "~"} `,
        `${capitalized(describeResourceChange(change))}.`,
      ),
    ),
  ];
}

function serverNotice({ isServed, hasLock, to, unserved }: ClusterPreview): string {
  if (to !== undefined)
    return `${STOP_WRITERS} A server may continue to answer reads from the old root.`;
  if (!isServed)
    return `Stop the server and all writers now, and keep them stopped until this has finished.${hasLock ? "" : " This engine does not stop an apply beside a running server."}`;
  const gap =
    unserved.length > 0
      ? ` Until their graph is migrated, these stored queries are not served: ${listed(unserved)}.`
      : "";
  return `The server keeps running, and needs no restart. ${STOP_WRITERS}${gap}`;
}

function clusterNotices(preview: ClusterPreview): (string | false)[] {
  const { isRehearsal, isAbandoned, scratch = "", to, untouched, runs } = preview;
  const named = (id: string, notice: string): string =>
    preview.plans.length > 1 ? `${id}: ${notice}` : notice;
  return [
    isRehearsal &&
      `All of this happens to a scratch cluster in ${scratch}. The real cluster is only read.`,
    to !== undefined &&
      `Every graph moves to ${isRehearsal ? "a new storage root" : `the new storage root ${to}`} under the same id, without its history. The old root stays as it is.`,
    isAbandoned &&
      "The unfinished migration is abandoned. Each graph is copied with the rows and the schema that it has now.",
    untouched.length > 0 &&
      `The changes to the files of ${listed(untouched)} are not applied, because --graph picks another graph.`,
    ...runs.flatMap(({ id, preview: own }) => runNotices(own).map((notice) => named(id, notice))),
    !isRehearsal && serverNotice(preview),
  ];
}

export function clusterPreviewText(preview: ClusterPreview, colors: Colors): string {
  const plans = preview.plans.map(({ id, plan }) => {
    const run = preview.runs.find((one) => one.id === id);
    return { id, plan: run ? planToShow(run.preview) : plan };
  });
  return `${graphsText(plans, { colors, withoutRoute: true })}\n${paragraphs([
    changeLines(preview, colors),
    bullets(preview.isRehearsal ? "Rehearsal" : "Migration", clusterNotices(preview), colors),
  ])}`;
}

function switchSentences({ switchOver, name }: ClusterSummary): string[] {
  if (!switchOver) return [];
  const { storage, environment, halfMigrated } = switchOver;
  const old =
    halfMigrated.length === 0
      ? "Keep the old root, so that you can go back to it."
      : `You cannot go back to the old root, because the migration of ${listed(halfMigrated)} is unfinished there. Keep the exports from before that migration.`;
  return [
    ...(environment === undefined ? [] : [environment]),
    `Restart the server on the new root, ${storage}, and then start the writers again.`,
    `${old} Nothing that is written to ${name} from now on reaches the new root.`,
  ];
}

const editSentence = ({ file, line }: SwitchOver): string =>
  line === undefined ? `Add this line to ${file}:` : `Change line ${line} of ${file} to:`;

function clusterLeft(summary: ClusterSummary): string[] {
  const { outcome, graphs, scratch, isServed, switchOver, untouched } = summary;
  const own = graphs.flatMap(({ id, summary: one }) =>
    leftForPerson(one).map((sentence) => (graphs.length > 1 ? `${id}: ${sentence}` : sentence)),
  );
  const start = isServed ? "Start the writers again." : "Start the server and the writers again.";
  return [
    ...own,
    ...(outcome === "migrated" && untouched.length > 0
      ? [`The changes to the files of ${listed(untouched)} still have to be migrated.`]
      : []),
    ...(scratch === undefined ? [] : [deleteCopy(scratch)]),
    ...(outcome === "migrated" && !switchOver ? [start] : []),
  ];
}

function nextOf({ next = [], switchOver }: ClusterSummary): readonly NextStep[] {
  const sentence = "Once you have switched, record the new root in the snapshots:";
  return switchOver?.accept ? [{ sentence, command: switchOver.accept }] : next;
}

function switchLines(summary: ClusterSummary, colors: Colors): string[] {
  const { switchOver } = summary;
  if (!switchOver) return [];
  const { text } = switchOver;
  // The line is not wrapped, so that it can be pasted.
  const edit =
    text === undefined
      ? []
      : [[...hang("  1. ", editSentence(switchOver)), `       ${colors.cyan(printable(text))}`]];
  const rest = switchSentences(summary).map((sentence, index) =>
    hang(`  ${edit.length + index + 1}. `, sentence),
  );
  return [colors.bold("Switch to the new root"), ...edit.flat(), ...rest.flat()];
}

export function clusterMigrationText(
  summary: ClusterSummary,
  colors: Colors,
  isVerbose = false,
): string {
  const { graphs, changes, outcome } = summary;
  const isApplied = (outcome === "migrated" || outcome === "rehearsed") && changes.length > 0;
  const applied = `The ${outcome === "rehearsed" ? "scratch " : ""}cluster has the proposed stored queries, policies and settings (${counted(changes.length, "change")}).`;
  return paragraphs([
    ...graphs.flatMap((graph) => resultBlocks(graph.summary, colors, isVerbose)),
    isApplied ? hang("", applied, colors.green) : [],
    bullets("Left for you", clusterLeft(summary), colors),
    ...graphs.flatMap((graph) => stepBlocks(graph.summary, colors)),
    switchLines(summary, colors),
    nextStepLines(nextOf(summary), colors),
  ]);
}

/** With one graph, the document also has that graph's own fields. */
export function clusterMigrationToJson(summary: ClusterSummary): object {
  const { graphs, outcome, changes, switchOver } = summary;
  const [only, other] = graphs;
  return {
    format_version: FORMAT_VERSION,
    ...(only && !other && migrationToJson(only.summary)),
    outcome,
    graphs: Object.fromEntries(graphs.map(({ id, summary: own }) => [id, migrationToJson(own)])),
    resources: changes.map(({ kind, graph, name, operation }) => ({
      kind,
      graph,
      name,
      operation,
    })),
    ...(switchOver && { storage: switchOver.storage }),
    left: [
      ...clusterLeft(summary),
      ...(switchOver?.text === undefined ? [] : [`${editSentence(switchOver)} ${switchOver.text}`]),
      ...switchSentences(summary),
      ...[...graphs.map((graph) => graph.summary.next), nextOf(summary)].flatMap((steps = []) =>
        steps.map(stepSentence),
      ),
    ],
  };
}
