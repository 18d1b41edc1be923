// Decides whether a run begins, resumes, has nothing to do, or must stop. It reads and writes nothing.
import type { RowState } from "../../io/index.js";
import type { Fingerprint, Migration } from "../../plan/index.js";
import {
  canGoOn,
  preparedRun,
  writesSince,
  type GraphState,
  type Progress,
  type Rebuilt,
} from "./progress.js";
import type { PastRun } from "./work.js";

export interface Situation {
  readonly kind: Migration["kind"];
  readonly fingerprint: Fingerprint;
  readonly force: boolean;
  /** The data steps of an unfinished migration are given up. */
  readonly abandon: boolean;
  readonly state: GraphState;
  readonly progress: Progress | undefined;
  /** The newest run in place, or for a rebuild the newest that has the same `--to`. */
  readonly newest: PastRun | undefined;
  /** Only for a rebuild. */
  readonly rebuilt: Rebuilt | undefined;
}

export type Refusal =
  | "stuck"
  | "changed"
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
  /** A rebuild. Its result must be proved again if the new graph was written to since. */
  | { readonly verdict: "finished"; readonly run: PastRun; readonly isWrittenTo: boolean }
  | { readonly verdict: "refuse"; readonly refusal: Refusal };

const refuse = (refusal: Refusal): Decision => ({ verdict: "refuse", refusal });

export const isSameMigration = (a: Fingerprint, b: Fingerprint): boolean =>
  a.schema === b.schema && a.steps === b.steps;

function beginOrResume({ newest, state, fingerprint }: Situation, rows: RowState): Decision {
  const run = newest && preparedRun(newest, state);
  return run && run.journal.rows === rows && isSameMigration(run.journal.fingerprint, fingerprint)
    ? { verdict: "resume", run }
    : { verdict: "begin", rows };
}

/** Why the loads of an unfinished migration cannot be taken up, if they cannot. */
function obstacleOf(
  { made, loads, run, hasOtherWrites }: Progress,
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

/** A rebuild never repeats a load that was made. It takes the rows of any other from their files. */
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
