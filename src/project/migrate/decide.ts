// Decides whether a run begins, resumes, has nothing to do, or must stop. It reads and writes nothing.
import type { Journal, RowState } from "../../io/index.js";
import type { Fingerprint, Migration } from "../../plan/index.js";
import type { PastRun } from "../convert/past-runs.js";
import {
  canGoOn,
  preparedRun,
  writesSince,
  type GraphState,
  type MigrationProgress,
  type Rebuilt,
} from "./progress.js";
import { hasLoadedWith } from "./work.js";

export interface Situation {
  readonly kind: Migration["kind"];
  readonly fingerprint: Fingerprint;
  readonly force?: boolean;
  /** The user abandons the data steps of an unfinished migration. */
  readonly abandon?: boolean;
  readonly hasTransform?: boolean;
  readonly backup?: Journal["backup"];
  readonly state: GraphState;
  readonly progress: MigrationProgress | undefined;
  /** The newest in-place run or, for a rebuild, the newest run that has the same `--to`. */
  readonly newest: PastRun | undefined;
  /** What is at `--to`. It is set only for a rebuild. */
  readonly rebuilt: Rebuilt | undefined;
}

export type Refusal =
  | "stuck"
  | "changed"
  | "strayed"
  | "converted-before"
  | "partly-loaded"
  | "other-writer"
  | "destination-taken"
  | "destination-lost"
  | "destination-written"
  | "old-graph-written";

export type Decision =
  | { readonly verdict: "nothing" }
  | { readonly verdict: "begin"; readonly rows: RowState }
  | { readonly verdict: "resume"; readonly run: PastRun }
  /** The rebuild has finished. Its result must be verified again if the new graph was written to since. */
  | { readonly verdict: "finished"; readonly run: PastRun; readonly isWrittenTo: boolean }
  | { readonly verdict: "refuse"; readonly refusal: Refusal };

const refuse = (refusal: Refusal): Decision => ({ verdict: "refuse", refusal });

export const isSameMigration = (a: Fingerprint, b: Fingerprint): boolean =>
  a.schema === b.schema && a.steps === b.steps;

/** Until the first load, the data steps of a marked graph can still be changed. */
export const mayChangeSteps = (
  { made, fingerprint }: MigrationProgress,
  state: GraphState,
  now: Fingerprint,
): boolean => made === 0 && state.mark !== undefined && fingerprint.schema === now.schema;

/** The refusals that are decided before planning, because planning may fail if the schema file has changed. */
export function refusalOfCommand(
  { progress, state, fingerprint, newest, force }: Omit<Situation, "kind" | "rebuilt">,
  runsDataSteps: boolean,
): Refusal | undefined {
  if (progress?.doubt === "strayed") return "strayed";
  if (!progress) {
    const isAbandoned = newest?.journal.state === "abandoned" && hasLoadedWith(newest, fingerprint);
    const hasItsRows =
      isAbandoned && writesSince(state.commits, newest.journal.lastHead) < Infinity;
    return hasItsRows && runsDataSteps && !force ? "converted-before" : undefined;
  }
  if (isSameMigration(progress.fingerprint, fingerprint)) return undefined;
  return force && mayChangeSteps(progress, state, fingerprint) ? undefined : "changed";
}

function beginOrResume(
  { newest, state, fingerprint, backup, hasTransform = false }: Situation,
  rows: RowState,
): Decision {
  const run = newest && preparedRun(newest, state, hasTransform);
  const isSame =
    run?.journal.rows === rows &&
    run.journal.backup === backup &&
    isSameMigration(run.journal.fingerprint, fingerprint);
  return isSame ? { verdict: "resume", run } : { verdict: "begin", rows };
}

/** Returns the reason why the loads of an unfinished migration cannot be resumed, if there is one. */
function obstacleOf(
  { made, loads, run, hasOtherWrites }: MigrationProgress,
  situation: Situation,
): Refusal | undefined {
  const canConvertAgain = made === 0 && situation.state.mark !== undefined;
  if (made < loads && !run && !canConvertAgain) return "partly-loaded";
  return hasOtherWrites && loads > 0 && !situation.force ? "other-writer" : undefined;
}

function decideInPlace(situation: Situation): Decision {
  const { kind, state, progress } = situation;
  if (state.isStuck) return refuse("stuck");
  if (!progress)
    return kind === "none" ? { verdict: "nothing" } : beginOrResume(situation, "accepted");
  const obstacle = obstacleOf(progress, situation);
  if (obstacle) return refuse(obstacle);
  if (progress.run) return { verdict: "resume", run: progress.run };
  if (!state.mark) return refuse("partly-loaded");
  return { verdict: "begin", rows: progress.made === 0 ? "opened" : "loaded" };
}

/** A rebuild never repeats a load that was made. It reads the rows of the remaining loads from their files. */
function rowsForRebuild({ progress, state, abandon }: Situation): RowState {
  if (!progress) return "accepted";
  return progress.made === 0 && state.mark && !abandon ? "opened" : "loaded";
}

function decideRebuild(situation: Situation, rebuilt: Rebuilt): Decision {
  const { progress, newest, state, fingerprint, abandon } = situation;
  const isFinished = newest?.journal.state === "finished";
  if (rebuilt.place === "own") {
    const { run, hasOtherWrites } = rebuilt;
    if (!isSameMigration(run.journal.fingerprint, fingerprint)) return refuse("destination-taken");
    if (writesSince(state.commits, run.journal.head) > 0) return refuse("old-graph-written");
    if (isFinished) return { verdict: "finished", run, isWrittenTo: hasOtherWrites };
    if (hasOtherWrites) return refuse("destination-written");
    return canGoOn(run) ? { verdict: "resume", run } : refuse("destination-taken");
  }
  if (rebuilt.place === "taken")
    return refuse(isFinished ? "destination-lost" : "destination-taken");
  const obstacle = progress && !abandon ? obstacleOf(progress, situation) : undefined;
  return obstacle ? refuse(obstacle) : beginOrResume(situation, rowsForRebuild(situation));
}

export const decide = (situation: Situation): Decision =>
  situation.rebuilt ? decideRebuild(situation, situation.rebuilt) : decideInPlace(situation);
