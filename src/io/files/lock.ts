import { mkdirSync, rmSync, statSync } from "node:fs";
import { codeOf, fileError } from "../../support/index.js";

/** A lock is held for milliseconds, so one this old was left by a process that was killed. */
const ABANDONED_MS = 5000;
const POLL_MS = 10;

function acquire(lock: string, path: string): void {
  for (;;) {
    try {
      mkdirSync(lock);
      return;
    } catch (thrown) {
      if (codeOf(thrown) !== "EEXIST") throw fileError("write", path, thrown);
    }
    const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > ABANDONED_MS) rmSync(lock, { recursive: true, force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
}

/** Runs a short operation on a file while no other run of this program does. */
export function withLock<T>(path: string, operation: () => T): T {
  const lock = `${path}.planner-lock`;
  acquire(lock, path);
  try {
    return operation();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}
