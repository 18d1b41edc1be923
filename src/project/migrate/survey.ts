// Looks at the graph and at the work folder, before anything is decided.
import { join, resolve } from "node:path";
import type { Release } from "../../engine/index.js";
import { hasPath, readSource, WORKING_TREE } from "../../io/index.js";
import { compile } from "../../language/index.js";
import { stepFlags, type SavedEntry } from "../../plan/index.js";
import { ignoreBadInput, InputError, type Source } from "../../support/index.js";
import { runsIn, type PastRun } from "../convert/past-runs.js";
import type { GraphInput } from "../inputs/graph-input.js";
import { entriesThatAre, readEntries } from "../saved/entries.js";
import { WORK_FILES } from "../convert/work-files.js";
import { upgradedRuns } from "./first-journal.js";
import type { MigrateOptions } from "./options.js";
import {
  hasWritten,
  journalledProgress,
  lostMarkProgress,
  markedProgress,
  observe,
  remainingLoads,
  strayedProgress,
  writesSince,
  type GraphState,
  type MigrationProgress,
} from "./progress.js";
import { prove, schemaDifference } from "./prove.js";
import type { Circumstances } from "./refusals.js";
import type { Site } from "./site.js";
import { fingerprintOf, hasMoved, namesakeFolders, openRun } from "./work.js";

export interface Subject {
  /** The accepted schema in this input is not used: it is read again from the graph. */
  readonly input: GraphInput;
  readonly site: Site;
  readonly release: Release;
  /** The graph's real path, or its address. */
  readonly identity: string;
  readonly work: string;
  /** The branches that a rehearsal has deleted from its copy. */
  readonly branches?: readonly string[];
}

/** The graph and the work folder, as a run finds them. */
export interface Survey extends Circumstances {
  /** The user's own schema file. */
  readonly path: string;
  readonly runs: readonly PastRun[];
  readonly newestInPlace: PastRun | undefined;
  /** The graph's schema, except for the mark, is the proposed one. */
  readonly isProposed: boolean;
}

/** Whether the graph holds what a run expected, as it does if a run in another folder has finished its work. */
async function isFinishedElsewhere(
  { site, release }: Subject,
  past: PastRun,
  proposed: Source,
): Promise<boolean> {
  const { expected } = past.journal;
  if (!expected) return false;
  const run = openRun(past.folder, past.journal);
  const schema = compile(proposed, release);
  const { faults } = await prove({ graph: site.graph, schema, release, run, expected });
  if (faults.length === 0) run.record({ state: "finished" });
  return faults.length === 0;
}

/** What the newest journal says of a graph that has no mark, if that still matters to this command. */
async function unmarkedProgress(
  subject: Subject,
  { state, fingerprint, isProposed, options, entries, newestInPlace: newest }: Survey,
  proposed: Source,
): Promise<MigrationProgress | undefined> {
  if (newest?.journal.state !== "running") return undefined;
  const { site, release } = subject;
  const { journal, folder } = newest;
  const hasSameSteps = journal.fingerprint.steps === fingerprint.steps;
  const isSameGoal = (): boolean =>
    schemaDifference(proposed.text, readSource(join(folder, WORK_FILES.proposed)), release) ===
    undefined;
  // Only a version 1 journal records its migration's loads, so it blocks every other migration.
  if (journal.isUpgraded && journal.loads?.length) {
    const strayed = strayedProgress(newest, state, release);
    if (!strayed) return journalledProgress(site.graph, state, newest, release);
    const isOver =
      isProposed && isSameGoal() && (await isFinishedElsewhere(subject, newest, proposed));
    return isOver ? undefined : strayed;
  }
  const lost = lostMarkProgress(newest, state, isProposed);
  if (lost) {
    const repeatsSteps = hasSameSteps && stepFlags(options).length + entries.length > 0;
    const matters = isProposed
      ? isSameGoal() && !(await isFinishedElsewhere(subject, newest, proposed))
      : repeatsSteps;
    return matters || (options.abandon && !isProposed) ? lost : undefined;
  }
  const found = await journalledProgress(site.graph, state, newest, release);
  return found && isProposed && hasSameSteps && isSameGoal()
    ? { ...found, fingerprint }
    : undefined;
}

/** Whether a run belongs to this graph. A graph that was moved is recognised by its commit history. */
function isRunOf(
  { journal, folder }: PastRun,
  { identity, input }: Subject,
  { commits }: GraphState,
): boolean {
  if (journal.graph === identity) return true;
  const isInPlace = journal.to === undefined;
  const head = isInPlace ? (journal.lastHead ?? journal.head) : journal.head;
  if (writesSince(commits, head) === Infinity) return false;
  if (hasMoved(journal.graph)) return true;
  if (!(isInPlace && journal.isUpgraded && journal.state === "running" && hasWritten(journal)))
    return false;
  throw new InputError(
    `${input.accepted.uri} is a copy of ${journal.graph}, made while the migration in ${folder} was unfinished. Only that folder records which rows are converted. Finish the migration of ${journal.graph}, and copy it again.`,
  );
}

/** The schema from before the migration. It determines which saved entries the migration runs. */
function startingSchema(
  { schema, mark }: GraphState,
  newest: PastRun | undefined,
  isProposed: boolean,
): Source {
  if (mark) return { ...schema, text: mark.accepted };
  const mayGoOn = isProposed && newest?.journal.state === "running";
  return (mayGoOn && WORKING_TREE.read(join(newest.folder, WORK_FILES.accepted))) || schema;
}

async function pendingEntries(
  { input: { path, tree }, release }: Subject,
  graph: Source,
  proposed: Source,
  { abandon, settings: { skippedEntries = [] } }: MigrateOptions,
): Promise<SavedEntry[]> {
  // A damaged file of saved entries may be the reason why the user abandons the migration.
  const reading = readEntries(path, tree, release);
  const all = (await (abandon ? reading.catch(ignoreBadInput) : reading)) ?? [];
  return entriesThatAre("pending", all, { graph, proposed }, release)
    .filter(({ id }) => !skippedEntries.includes(id))
    .map((entry) => {
      // The plan reports a transform that is missing, with the line of its entry.
      const { transform } = entry.options;
      const isThere = transform === undefined || hasPath(tree, transform);
      return isThere ? entry : { ...entry, options: { ...entry.options, transform: undefined } };
    });
}

export async function survey(
  subject: Subject,
  proposed: Source,
  options: MigrateOptions,
): Promise<Survey> {
  const { input, site, release, identity, work } = subject;
  const name = input.accepted.uri;
  const state = await observe(site, name);
  const isProposed = schemaDifference(state.schema.text, proposed, release) === undefined;
  // A different --work asks for a fresh start. A journal in another folder must still stop the run if
  // starting again would harm the rows.
  const others = namesakeFolders(name)
    .filter((folder) => resolve(folder) !== resolve(work))
    .flatMap(runsIn)
    .filter(
      ({ journal }) => options.work === undefined || (!state.mark && journal.to === undefined),
    );
  const first = upgradedRuns({ graph: name, identity, proposed, release }, options);
  const all = [...runsIn(work), ...(options.rehearse ? [] : [...others, ...first])];
  const runs = all.filter((run) => isRunOf(run, subject, state));
  const newestInPlace = runs.find(({ journal }) => journal.to === undefined);
  const start = startingSchema(state, newestInPlace, isProposed);
  const entries = await pendingEntries(subject, start, proposed, options);
  const fingerprint = fingerprintOf(proposed, options, entries);
  const found = {
    name,
    path: input.path,
    options,
    entries,
    fingerprint,
    state,
    progress: undefined,
    runs,
    newestInPlace,
    isProposed,
  };
  // The mark names its runs, so they are found even if the graph has moved.
  const progress = state.mark
    ? markedProgress(state, state.mark, all, isProposed, fingerprint)
    : await unmarkedProgress(subject, found, proposed);
  return { ...found, progress };
}

/** Whether an earlier run changed the graph without building its indexes, and this run will not resume it. */
export function owesOptimize({ newestInPlace, progress, state }: Survey): boolean {
  const journal = newestInPlace?.journal;
  const isLeft = !progress && !state.isStuck && journal?.state === "running" && hasWritten(journal);
  const mayBeFinished = journal?.mark !== undefined && remainingLoads(journal).length > 0;
  return (
    isLeft &&
    !mayBeFinished &&
    journal.actions.some((one) => one.action === "optimize" && one.state !== "done")
  );
}
