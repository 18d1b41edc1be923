// A lock that is held for a whole run, and that a killed run does not keep.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf, fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import { replaceFile } from "./atomic.js";
import { withLock } from "./lock.js";
import { WORKING_TREE } from "./tree.js";

export interface RunLock {
  /** A child may outlive a run that is killed, and go on writing. */
  readonly noteChild: (pid: number) => void;
  readonly release: () => void;
}

function isRunning(pid: unknown): boolean {
  if (typeof pid !== "number") return false;
  try {
    process.kill(pid, 0);
    // One that has ended keeps its id until its parent asks after it.
    return (
      !existsSync(`/proc/${pid}/stat`) || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))
    );
  } catch (thrown) {
    return codeOf(thrown) === "EPERM";
  }
}

const POLL_MS = 100;

/** `subject` is what is locked, for messages. Waits that many seconds for a killed run's child. */
export async function takeRunLock(
  path: string,
  subject: string,
  seconds: number,
): Promise<RunLock> {
  const write = (child?: number): void =>
    replaceFile(
      path,
      JSON.stringify({ format_version: 1, host: hostname(), pid: process.pid, child }),
    );
  const deadline = Date.now() + seconds * 1000;

  function take(): boolean {
    const holder = parseJson(WORKING_TREE.read(path)?.text ?? "");
    const host = textAt(holder, "host");
    const pid = fieldAt(holder, "pid");
    const isBusy = isRunning(fieldAt(holder, "child"));
    const isHeld =
      host !== undefined && (host !== hostname() || (pid !== process.pid && isRunning(pid)));
    if (isHeld || (isBusy && Date.now() > deadline))
      throw new InputError(
        `Another migration is running on ${subject}: process ${String(isHeld ? pid : fieldAt(holder, "child"))} on ${host ?? ""}. Wait for it. If it is gone, delete ${path}.`,
      );
    if (!isBusy) write();
    return !isBusy;
  }

  while (!withLock(path, take)) await new Promise((resume) => setTimeout(resume, POLL_MS));
  return { noteChild: write, release: () => rmSync(path, { force: true }) };
}
