// A lock that is held for a whole run. A run that is killed leaves it behind, as a record of whether its
// engine was writing.
import { existsSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, fieldAt, InputError, operand, parseJson, textAt } from "../../support/index.js";
import { replaceFile } from "./atomic.js";
import { withLock } from "./lock.js";
import { WORKING_TREE } from "./tree.js";

export interface RunLock {
  /** The run before this one was killed. */
  readonly wasLeftBehind: boolean;
  /** Records the engine's process, which may outlive a killed run and continue working. */
  readonly noteChild: (pid: number, isWriting: boolean) => void;
  readonly noteEnd: (wasKilled: boolean) => void;
  /** The time at which a child of this run or an earlier run may have died in the middle of a write. */
  readonly crashedAt: () => number | undefined;
  /** The process id of the child that died. */
  readonly crashedChild: () => number | undefined;
  /** With `keepsCrash`, the next run can still read when the child died. */
  readonly release: (keepsCrash: boolean) => void;
}

interface Holder {
  readonly host?: string;
  readonly pid?: number;
  readonly child?: number;
  /** The child writes to no graph. */
  readonly reads?: boolean;
  readonly crashed_at?: number;
  readonly crashed_child?: number;
}

function isRunning(pid: number | undefined): boolean {
  if (pid === undefined || pid === process.pid) return false;
  try {
    process.kill(pid, 0);
    // A zombie process keeps its id until its parent collects it, but is no longer running.
    return (
      !existsSync(`/proc/${pid}/stat`) || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))
    );
  } catch (thrown) {
    return codeOf(thrown) === "EPERM";
  }
}

function readHolder(path: string): Holder {
  const fields = parseJson(WORKING_TREE.read(path)?.text ?? "");
  const numberAt = (name: string): number | undefined => {
    const value = fieldAt(fields, name);
    return typeof value === "number" ? value : undefined;
  };
  return {
    host: textAt(fields, "host"),
    pid: numberAt("pid"),
    child: numberAt("child"),
    reads: fieldAt(fields, "reads") === true,
    crashed_at: numberAt("crashed_at"),
    crashed_child: numberAt("crashed_child"),
  };
}

/** A process on another machine cannot be asked whether it still runs. */
const isHeld = ({ host, pid }: Holder): boolean =>
  pid !== undefined && (host !== hostname() || isRunning(pid));

function busy(path: string, subject: string, holder: Holder): InputError {
  const pid = isHeld(holder) ? holder.pid : holder.child;
  return new InputError(
    `Another migration is running on ${subject}: process ${pid ?? ""} on ${holder.host ?? ""}. Wait until it ends.`,
    {
      remedies: [
        {
          sentence: "If that process is gone, delete the lock, and then run this command again:",
          command: { words: ["rm", operand(path)] },
        },
      ],
    },
  );
}

/** For work that only reads: throws if a run holds the lock, unless that run started this process. */
export function refuseWhileLocked(path: string, subject: string): void {
  const holder = readHolder(path);
  if (holder.host === hostname() && holder.pid === process.ppid) return;
  if (isHeld(holder) || isRunning(holder.child)) throw busy(path, subject, holder);
}

const POLL_MS = 100;
/** How often the lock's time is renewed while a child writes. */
const BEAT_MS = 100;

export interface LockRequest {
  /** What is locked, for messages. */
  readonly subject: string;
  /** How long to wait for a killed run's child. */
  readonly seconds: number;
  readonly onWait: (pid: number) => void;
}

export async function takeRunLock(
  path: string,
  { subject, seconds, onWait }: LockRequest,
): Promise<RunLock> {
  const deadline = Date.now() + seconds * 1000;
  let crashedAt: number | undefined;
  let crashedChild: number | undefined;
  let wasLeftBehind = false;
  let beat: NodeJS.Timeout | undefined;
  let writer: number | undefined;
  const write = (holder: Holder): void =>
    replaceFile(
      path,
      JSON.stringify({
        format_version: 1,
        ...holder,
        crashed_at: crashedAt,
        crashed_child: crashedChild,
      }),
    );
  const own = { host: hostname(), pid: process.pid };

  /** Gives the child of a killed run, if that is still working. */
  function take(hasWaited: boolean): number | undefined {
    const holder = readHolder(path);
    const isBusy = isRunning(holder.child);
    if (isHeld(holder) || (isBusy && Date.now() > deadline)) throw busy(path, subject, holder);
    if (isBusy) return holder.child;
    const wasWriting = holder.child !== undefined && !holder.reads;
    if (wasWriting) crashedAt = hasWaited ? Date.now() : statSync(path).mtimeMs;
    else crashedAt = holder.crashed_at;
    crashedChild = wasWriting ? holder.child : holder.crashed_child;
    wasLeftBehind = existsSync(path);
    write(own);
    return undefined;
  }

  for (let hasWaited = false; ; hasWaited = true) {
    const child = withLock(path, () => take(hasWaited));
    if (child === undefined) break;
    if (!hasWaited) onWait(child);
    await sleep(POLL_MS);
  }

  function renew(): void {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A lock that is not renewed only makes the next run more careful.
    }
  }

  return {
    wasLeftBehind,
    crashedAt: () => crashedAt,
    crashedChild: () => crashedChild,
    noteChild(child, writes) {
      writer = writes ? child : undefined;
      write({ ...own, child, reads: !writes });
      if (writes) beat = setInterval(renew, BEAT_MS).unref();
    },
    noteEnd(wasKilled) {
      clearInterval(beat);
      if (wasKilled && writer !== undefined) [crashedAt, crashedChild] = [Date.now(), writer];
      write(own);
    },
    release(keepsCrash) {
      if (keepsCrash && crashedAt !== undefined) write({});
      else rmSync(path, { force: true });
    },
  };
}
