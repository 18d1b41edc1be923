// Finds out how far an earlier run got: from the graph's mark if it has one, and otherwise from a journal.
import { join } from "node:path";
import {
  loadRecordsIn,
  readSource,
  unlessRefused,
  type Commit,
  type GraphDriver,
  type Journal,
  type LoadRecord,
  type RecordedAction,
} from "../../io/index.js";
import type { Release } from "../../engine/index.js";
import { MARK_TYPE, splitMark, type Fingerprint, type Mark } from "../../plan/index.js";
import type { Source } from "../../support/index.js";
import type { PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";
import { FIRST_STAGE_FILE } from "./first-journal.js";
import { holdsRowsOf, schemaDifference } from "./prove.js";
import type { Destination, Site } from "./site.js";

export interface GraphState {
  /** The head comes first. */
  readonly commits: readonly [Commit, ...Commit[]];
  /** The graph's schema, without the mark. */
  readonly schema: Source;
  readonly olderGraph: boolean | undefined;
  readonly mark: Mark | undefined;
  readonly records: readonly LoadRecord[];
  readonly isStuck: boolean;
}

/** How many commits to read. One migration's applies, optimize and recoveries make fewer than this. */
export const SPARE_COMMITS = 50;

export async function observe(site: Site, name: string): Promise<GraphState> {
  const { graph } = site;
  const wasStuck = await site.isStuck();
  const first = await graph.commits(SPARE_COMMITS);
  // An apply that was still running may have ended while the call above waited, so check again.
  const isStuck = wasStuck && (await site.isStuck());
  const { text, olderGraph } = await graph.schema();
  const { source: schema, mark } = splitMark({ name, text });
  const records = mark ? loadRecordsIn(await graph.export([MARK_TYPE]), name) : [];
  const commits = records.length > 0 ? await graph.commits(records.length + SPARE_COMMITS) : first;
  return { commits, schema, olderGraph, mark, records, isStuck };
}

/** How many writes came after `head`. A recovery only settles a write that is counted already. */
export function writesSince(commits: readonly Commit[], head: string | undefined): number {
  const index = commits.findIndex(({ id }) => id === head);
  return index < 0 ? Infinity : commits.slice(0, index).filter((one) => !one.isRecovery).length;
}

/** A migration in place that has written to the graph, and is not finished. */
export interface MigrationProgress {
  readonly accepted: string;
  readonly fingerprint: Fingerprint;
  readonly olderGraph?: boolean;
  readonly made: number;
  readonly loads: number;
  /** Someone else wrote to the graph since the export, before the proposed schema was applied. */
  readonly hasOtherWrites: boolean;
  /**
   * Why `made` may be wrong. "strayed" means that the graph no longer matches the journal, because someone
   * applied a schema by hand or replaced the graph. "load-unknown" means that a graph with no mark had an
   * interrupted load, which cannot be recognised because someone has edited its rows since.
   */
  readonly doubt?: "strayed" | "load-unknown";
  /** The migration's data options as command-line arguments, if the graph records them. */
  readonly options?: readonly string[];
  /** The run that can be resumed, with the state of each action as the graph shows it. */
  readonly run?: PastRun;
}

const isWrite = ({ action }: RecordedAction): boolean =>
  ["init", "apply", "load", "optimize"].includes(action);

export const hasWritten = ({ actions }: Journal): boolean =>
  actions.some((one) => isWrite(one) && one.state === "done");

/** Whether a run has made a write, or may have. */
export const hasBegunWriting = (journal: Journal): boolean =>
  hasWritten(journal) || journal.actions.some(({ state }) => state === "begun");

/** The names of the files whose loads are still to be made. */
export const remainingLoads = ({ actions, loads = [] }: Journal): string[] =>
  actions.flatMap((one) =>
    one.action === "load" && one.state !== "done" ? (loads[one.piece - 1] ?? []) : [],
  );

/** Whether the files that the remaining actions read are all there. */
export function canGoOn({ journal, intact }: PastRun): boolean {
  const isDone = (name: string): boolean =>
    journal.actions.some(({ action, state }) => action === name && state === "done");
  const needed = [
    ...remainingLoads(journal),
    ...(isDone("export") && !isDone("convert") && !journal.expected ? [WORK_FILES.export] : []),
    ...(journal.isUpgraded ? [WORK_FILES.expected] : []),
  ];
  return needed.every((name) => intact.has(name));
}

function withActions(run: PastRun, isDone: (action: RecordedAction) => boolean): PastRun {
  const actions = run.journal.actions.map((one): RecordedAction => {
    const isKept = isDone(one) && one.action !== "verify";
    return { ...one, state: isKept ? "done" : undefined };
  });
  return { ...run, journal: { ...run.journal, actions } };
}

/**
 * A run that has written nothing can be resumed, as long as the graph has not changed. With a transform, only
 * its export is reused, because the fingerprint does not cover the modules that the transform imports.
 */
export function preparedRun(
  run: PastRun,
  { commits }: GraphState,
  hasTransform: boolean,
): PastRun | undefined {
  const journal = hasTransform
    ? { ...run.journal, expected: undefined, loads: undefined }
    : run.journal;
  const isKept = ({ action, state }: RecordedAction): boolean =>
    state === "done" && (action === "export" || !hasTransform);
  const prepared = withActions({ ...run, journal }, isKept);
  const isCurrent = journal.head === undefined || writesSince(commits, journal.head) === 0;
  const isUsable = journal.state === "running" && !journal.isUpgraded && !hasWritten(journal);
  return isUsable && isCurrent && canGoOn(prepared) ? prepared : undefined;
}

/** `isProposed` says that the graph's schema, except for the mark, is the proposed one. */
export function markedProgress(
  { commits, records }: GraphState,
  mark: Mark,
  runs: readonly PastRun[],
  isProposed: boolean,
  { steps }: Fingerprint,
): MigrationProgress {
  const [record] = records;
  const made = records.length;
  const isFinished = isProposed && made === record?.loads;
  const isDone = (one: RecordedAction): boolean => {
    if (one.action === "load") return records.some(({ piece }) => piece === one.piece);
    if (one.action === "apply")
      return one.stage === "open" || (one.stage === "finish" && isFinished);
    return one.state === "done" && (one.action !== "optimize" || isFinished);
  };
  const run = runs
    .filter(({ journal }) => journal.mark === mark.id && journal.state !== "abandoned")
    .filter(({ journal }) => (record ? journal.id === record.run : journal.rows !== "loaded"))
    .filter(({ journal }) => record ?? journal.fingerprint.steps === steps)
    .map((one) => withActions(one, isDone))
    .find(canGoOn);
  const applies = record?.applies ?? (run?.journal.rows === "accepted" ? 1 : 0);
  const head = record?.head ?? run?.journal.head;
  const hasOtherWrites =
    head !== undefined && !isFinished && writesSince(commits, head) > applies + made;
  // Before the first load, --force may have changed the data steps that the mark names.
  const { fingerprint, options } = record ?? mark;
  const known = { accepted: mark.accepted, fingerprint, options, made };
  // Until a load is made, a fresh export includes whatever someone else wrote.
  if (!record)
    return {
      ...known,
      loads: mark.loads,
      hasOtherWrites: false,
      run: hasOtherWrites ? undefined : run,
    };
  return { ...known, loads: record.loads, hasOtherWrites, run };
}

export interface Settled {
  readonly run: PastRun;
  readonly hasOtherWrites: boolean;
}

/** Finds out from the graph whether the write that a run had begun was completed. */
async function settled(
  run: PastRun,
  graph: GraphDriver,
  commits: GraphState["commits"],
  release: Release,
): Promise<Settled> {
  const { folder, journal } = run;
  const begun = journal.actions.find((one) => isWrite(one) && one.state === "begun");
  const head = journal.lastHead ?? journal.head;
  const writes = writesSince(commits, head);

  async function wasMade(): Promise<boolean> {
    if (commits[0].id === head) return false;
    if (begun?.action === "load") {
      const file = journal.loads?.[begun.piece - 1] ?? "";
      return run.intact.has(file) && holdsRowsOf(join(folder, file), graph, release);
    }
    if (begun?.action !== "apply") return false;
    const file = begun.stage === "open" ? FIRST_STAGE_FILE : WORK_FILES.proposed;
    const { text } = await graph.schema();
    return schemaDifference(text, readSource(join(folder, file)), release) === undefined;
  }

  const isMade = await wasMade();
  return {
    run: withActions(run, (one) => one.state === "done" || (one === begun && isMade)),
    // An optimize may make any number of commits. It changes no row, so verification finds any other write.
    hasOtherWrites: begun?.action !== "optimize" && writes > Number(isMade),
  };
}

const hasBegunLoad = ({ actions }: Journal): boolean =>
  actions.some(({ action, state }) => action === "load" && state === "begun");

function progressIn({ folder, journal }: PastRun): MigrationProgress {
  const { actions, fingerprint, olderGraph } = journal;
  const loads = actions.filter(({ action }) => action === "load");
  return {
    accepted: readSource(join(folder, WORK_FILES.accepted)).text,
    fingerprint,
    olderGraph,
    made: loads.filter(({ state }) => state === "done").length,
    loads: loads.length,
    hasOtherWrites: false,
  };
}

const isClosing = ({ actions }: Journal): boolean =>
  actions.some((one) => one.action === "apply" && one.stage === "close" && one.state);

/**
 * The progress of a graph that has no mark. Its migration is a single apply, has just removed its mark, or
 * has a version 1 journal.
 */
export async function journalledProgress(
  graph: GraphDriver,
  { commits }: GraphState,
  newest: PastRun,
  release: Release,
): Promise<MigrationProgress | undefined> {
  const { journal } = newest;
  const hasBegun = journal.actions.some((one) => isWrite(one) && one.state);
  if (!(journal.mark === undefined ? hasBegun : isClosing(journal))) return undefined;
  const { run, hasOtherWrites } = await settled(newest, graph, commits, release);
  const progress = progressIn(run);
  const isUnknown =
    hasOtherWrites && hasBegunLoad(journal) && progress.made === progressIn(newest).made;
  if (!(hasWritten(run.journal) || isUnknown) || (isClosing(journal) && hasOtherWrites))
    return undefined;
  const doubt = isUnknown ? "load-unknown" : undefined;
  return { ...progress, hasOtherWrites, doubt, run: canGoOn(run) ? run : undefined };
}

/**
 * The progress of a graph that has lost this run's mark. It is returned only if continuing as usual would
 * convert rows twice, or report the graph as migrated without its loads.
 */
export function lostMarkProgress(
  newest: PastRun,
  { commits }: GraphState,
  isProposed: boolean,
): MigrationProgress | undefined {
  const { mark, head, rows } = newest.journal;
  const writes = writesSince(commits, head);
  // A graph that was restored from a backup, or created again, has none of the run's writes.
  const isRestored = writes === 0 || (writes === Infinity && commits.length < SPARE_COMMITS);
  if (mark === undefined || isClosing(newest.journal) || isRestored) return undefined;
  const progress = progressIn(newest);
  const hasLoaded = progress.made > 0 || hasBegunLoad(newest.journal) || rows === "loaded";
  const isHarmful = isProposed ? progress.made < progress.loads : hasLoaded;
  return isHarmful ? { ...progress, doubt: "strayed" } : undefined;
}

/** What is at `--to`. It is the run's `own` only if the journal proves that the run made it. */
export type Rebuilt = { readonly place: "free" | "taken" } | ({ readonly place: "own" } & Settled);

export async function rebuiltProgress(
  destination: Destination,
  run: PastRun | undefined,
  release: Release,
): Promise<Rebuilt> {
  if (!(await destination.isTaken())) return { place: "free" };
  if (!run) return { place: "taken" };
  const { graph } = destination;
  const { id, actions, lastHead } = run.journal;
  const isClaimed = destination.claim() === id;
  const commits = await unlessRefused(graph.commits(SPARE_COMMITS));
  const init = actions.find(({ action }) => action === "init");
  if (init?.state === "done") {
    const isOwn = commits && (isClaimed || writesSince(commits, lastHead) < Infinity);
    return isOwn
      ? { place: "own", ...(await settled(run, graph, commits, release)) }
      : { place: "taken" };
  }
  if (init?.state !== "begun" || (commits && commits.length > 1)) return { place: "taken" };
  // A claimed folder is cleared and created again. An unclaimed one must be the empty graph that init
  // creates.
  const proposed = readSource(join(run.folder, WORK_FILES.proposed));
  const isMade =
    !isClaimed &&
    commits !== undefined &&
    schemaDifference((await graph.schema()).text, proposed, release) === undefined;
  if (!isClaimed && !isMade) return { place: "taken" };
  const isDone = (one: RecordedAction): boolean => one.state === "done" || (one === init && isMade);
  return { place: "own", run: withActions(run, isDone), hasOtherWrites: false };
}

/**
 * For a version 1 journal, returns progress with the doubt "strayed" if the graph lacks the run's last write,
 * or has a schema that the run did not leave.
 */
export function strayedProgress(
  newest: PastRun,
  { commits, schema }: GraphState,
  release: Release,
): MigrationProgress | undefined {
  const { folder, journal } = newest;
  const applies = journal.actions.flatMap((one) =>
    one.action === "apply" && one.state ? one : [],
  );
  const fileAfter = (apply: (typeof applies)[number] | undefined): string =>
    !apply ? WORK_FILES.accepted : apply.stage === "open" ? FIRST_STAGE_FILE : WORK_FILES.proposed;
  const possible = [applies.findLast(({ state }) => state === "done"), applies.at(-1)].map(
    fileAfter,
  );
  const isInStep =
    writesSince(commits, journal.lastHead) < Infinity &&
    possible.some(
      (file) =>
        schemaDifference(schema.text, readSource(join(folder, file)), release) === undefined,
    );
  return isInStep ? undefined : { ...progressIn(newest), doubt: "strayed" };
}
