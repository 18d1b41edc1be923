// Keeps the engine from opening a local graph while a write to it is in progress. Some releases run recovery
// whenever they open a graph. They would mistake that write for a crashed one, and can corrupt the graph.
import { dirname, isAbsolute, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Release } from "../../engine/index.js";
import {
  graphFolder,
  holdsApplyLock,
  pendingWrites,
  type EngineFailure,
  type RunEngine,
} from "../../io/index.js";
import { commandLine, InputError, shellWord, type NextStep } from "../../support/index.js";
import type { Settings } from "../settings/settings.js";

export interface WatchedGraph {
  readonly name: string;
  readonly folder: string;
  readonly release: Release;
  readonly settings: Settings;
}

/** Most writes that are still running end within this time. */
const PATIENCE_MS = 1500;
const POLL_MS = 50;
/** A write's record may be a little newer than the last sign of life in the lock. */
const SLACK_MS = 300;

async function lasts(isSo: () => boolean): Promise<boolean> {
  for (let waited = 0; waited < PATIENCE_MS && isSo(); waited += POLL_MS) await sleep(POLL_MS);
  return isSo();
}

export const isStuck = ({ folder }: WatchedGraph): Promise<boolean> =>
  lasts(() => holdsApplyLock(folder));

function* foldersUpFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* foldersUpFrom(dirname(folder));
}

interface Recovery {
  readonly args: readonly string[];
  /** The folder to run the command in, if the path is not relative to the current folder. */
  readonly cwd?: string;
  /** The path as the writer spelled it, if that path no longer leads to the graph. */
  readonly lostPath?: string;
}

/** Any command that opens the graph recovers it, if it spells the path as the writer did. */
function recoveryOf({ folder, release }: WatchedGraph): Recovery {
  const path = pendingWrites(folder).find(({ spelling }) => spelling)?.spelling ?? folder;
  const args = ["snapshot", release.graphFlag, path];
  const starts = isAbsolute(path) ? ["."] : [".", ...foldersUpFrom(join(folder, "nodes"))];
  const start = starts.find((one) => graphFolder(resolve(one, path)) === folder);
  if (start === undefined) return { args, lostPath: path };
  return start === "." ? { args } : { args, cwd: start };
}

function recoveryStep(graph: WatchedGraph): NextStep {
  const { args, cwd, lostPath } = recoveryOf(graph);
  const words = [graph.settings.program, ...args, ...graph.settings.access.engineFlags];
  const place =
    lostPath === undefined ? "" : ` It works only where the path ${lostPath} leads to this graph.`;
  const script = `cd ${shellWord(cwd ?? ".")} && ${commandLine({ words })}`;
  return {
    sentence: `If you are sure that nothing is writing, let the engine recover the graph with this command, and then migrate again.${place}`,
    command: { words: cwd === undefined ? words : ["sh", "-c", script] },
  };
}

export function refusePendingWrites(graph: WatchedGraph): void {
  if (pendingWrites(graph.folder).length === 0) return;
  throw new InputError(
    `A write to ${graph.name} is in progress, or was killed. Engine ${graph.release.name} can damage a graph that it opens during a write, so the graph is left alone. If a process is writing, stop all writers, and then run this command again.`,
    { remedies: [recoveryStep(graph)] },
  );
}

export async function awaitPendingWrites(graph: WatchedGraph): Promise<void> {
  await lasts(() => pendingWrites(graph.folder).length > 0);
  refusePendingWrites(graph);
}

/**
 * Waits for pending writes, and recovers one only if it is a migration's own. `crashedAt` is the time at
 * which that migration's engine died, according to the lock.
 */
export async function settlePendingWrites(
  graph: WatchedGraph,
  crashedAt: number | undefined,
  write: RunEngine,
): Promise<void> {
  if (!(await lasts(() => pendingWrites(graph.folder).length > 0))) return;
  const isOwn =
    crashedAt !== undefined &&
    pendingWrites(graph.folder).every(({ beganAt }) => beganAt <= crashedAt + SLACK_MS);
  const { args, cwd, lostPath } = recoveryOf(graph);
  if (isOwn && lostPath === undefined) await write(args, { cwd });
  refusePendingWrites(graph);
}

/**
 * Recovers a failed write if its error names the pending operation, which proves that the pending record
 * belongs to that write.
 */
export async function recoverFailedWrite(
  graph: WatchedGraph,
  failure: EngineFailure,
  write: RunEngine,
): Promise<void> {
  const pending = pendingWrites(graph.folder);
  if (pending.length > 0 && pending.every(({ operation }) => failure.message.includes(operation)))
    await write(recoveryOf(graph).args);
}
