// Runs the engine's program without blocking, so that signals are still handled.
import { spawn, type ChildProcess } from "node:child_process";
import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { attempt, fileError, InputError } from "../../support/index.js";
import { PRIVATE_FILE } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { openNameless } from "../files/private.js";
import { sleep } from "../http/request.js";
import { describeFailure, pausesWithin, readFailure, type Failure } from "./answer.js";
import type { EngineProgram } from "./program.js";
import { tooSlow } from "./run.js";

export interface Execution {
  /**
   * The file for the engine's output. It appears only if the command succeeds, and only its owner can read
   * it.
   */
  readonly into?: string;
  /** The file that keeps the engine's standard error, so that a later run can read it if this run is killed. */
  readonly log?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly cwd?: string;
  readonly umask?: number;
  /** The command writes to a graph, so it must run to its end whatever happens to this program. */
  readonly mustFinish?: boolean;
  readonly timeoutSeconds?: number;
  /** Called with the engine's process id. The engine does nothing until this has returned. */
  readonly onStart?: (pid: number) => void;
  readonly onEnd?: (wasKilled: boolean) => void;
}

/** The engine ran, and the command failed. */
export class EngineFailure extends InputError {
  constructor(
    message: string,
    readonly failure?: Failure,
  ) {
    super(message);
  }
}

export const failureOf = (thrown: unknown): Failure | undefined =>
  thrown instanceof EngineFailure ? thrown.failure : undefined;

/** Runs `work` again while the engine is busy, which means that it has done nothing. */
export async function whileBusy<T>(
  work: () => Promise<T>,
  timeoutSeconds: number,
  onFirstWait?: () => void,
): Promise<T> {
  const pauses = pausesWithin(timeoutSeconds);
  for (let isFirst = true; ; isFirst = false) {
    try {
      return await work();
    } catch (thrown) {
      const pause = failureOf(thrown)?.cause === "busy" ? pauses.next().value : undefined;
      if (pause === undefined) throw thrown;
      if (isFirst) onFirstWait?.();
      await sleep(pause);
    }
  }
}

/** Resolves to undefined if the engine's command failed. */
export const unlessRefused = <T>(answer: Promise<T>): Promise<T | undefined> =>
  answer.catch((thrown: unknown) => {
    if (thrown instanceof EngineFailure) return undefined;
    throw thrown;
  });

/** A shell reports a signal as an exit code above 128. */
const FIRST_SIGNAL_EXIT = 129;

/**
 * A shell starts the engine, for three reasons. The shell waits until `onStart` has recorded the process id.
 * It sets the umask. And it ignores signals, a setting that the engine inherits, since some CI runners signal
 * every process.
 */
function start(
  engine: EngineProgram,
  args: readonly string[],
  { env, cwd, umask, mustFinish = false, onStart }: Execution,
  output: readonly [stdout: number, stderr: number],
): ChildProcess {
  const options = { env: { ...engine.env, ...env }, cwd, detached: mustFinish, windowsHide: true };
  if (process.platform === "win32" || !(mustFinish || onStart || umask !== undefined))
    return spawn(engine.path, args, { ...options, stdio: ["ignore", ...output] });
  const script = [
    ...(mustFinish ? ["trap '' INT TERM HUP"] : []),
    ...(umask === undefined ? [] : [`umask ${umask.toString(8)}`]),
    "read -r _",
    'exec "$@" < /dev/null',
  ].join(" && ");
  return spawn("/bin/sh", ["-c", script, "sh", engine.path, ...args], {
    ...options,
    stdio: ["pipe", ...output],
  });
}

function textOf(descriptor: number): string {
  const bytes = Buffer.alloc(fstatSync(descriptor).size);
  return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, bytes.length, 0));
}

/** Returns the child's exit code, or the name of the signal that ended the child. */
async function ended(
  child: ChildProcess,
  args: readonly string[],
  { onStart, onEnd, timeoutSeconds }: Execution,
): Promise<number | string> {
  let timer: NodeJS.Timeout | undefined;
  const end = new Promise<number | string>((resolve, reject) => {
    child.on("error", (thrown) => reject(fileError("run", child.spawnfile, thrown)));
    child.on("exit", (code, signal) => resolve(code ?? String(signal)));
    if (timeoutSeconds !== undefined)
      timer = setTimeout(() => reject(tooSlow(args, timeoutSeconds)), timeoutSeconds * 1000);
  });
  child.stdin?.on("error", () => undefined);
  try {
    if (child.pid !== undefined) onStart?.(child.pid);
    child.stdin?.write("\n");
  } finally {
    child.stdin?.end();
  }
  const status = await end.finally(() => clearTimeout(timer));
  onEnd?.(typeof status === "string" || status >= FIRST_SIGNAL_EXIT);
  return status;
}

/**
 * Replaces the file with a new one, because the engine of a killed run may still be writing to the old file.
 */
const openAnew = (path: string): number =>
  attempt("write", path, () => {
    rmSync(path, { force: true });
    return openSync(path, "wx+", PRIVATE_FILE);
  });

/** Runs the engine and returns its output. Throws if the command fails. */
export async function executeEngine(
  engine: EngineProgram,
  args: readonly string[],
  execution: Execution = {},
): Promise<string> {
  const { into, log, mustFinish } = execution;
  const part = `${into ?? ""}.part`;
  // A pipe would break if this program were killed, and take the engine down in the middle of a write.
  const stderr = log === undefined ? openNameless(tmpdir()) : openAnew(log);
  const stdout = into === undefined ? openNameless(tmpdir()) : openAnew(part);
  let child: ChildProcess | undefined;

  async function work(): Promise<string> {
    // Node throws at once for arguments that are too long.
    child = attempt("run", engine.path, () => start(engine, args, execution, [stdout, stderr]));
    const status = await ended(child, args, execution);
    const output = into === undefined ? textOf(stdout) : "";
    if (status !== 0) {
      const command = args.slice(0, args[1]?.startsWith("-") === false ? 2 : 1).join(" ");
      if (typeof status === "string")
        throw new EngineFailure(`The engine's "${command}" was killed by ${status}.`);
      const failure = readFailure(status, { stdout: output, stderr: textOf(stderr) }, engine.env);
      throw new EngineFailure(
        `The engine's "${command}" failed ${describeFailure(failure)}`,
        failure,
      );
    }
    if (into !== undefined)
      attempt("write", into, () => {
        fsyncSync(stdout);
        renameSync(part, into);
      });
    return output;
  }

  function cleanUp(): void {
    if (!mustFinish) child?.kill("SIGKILL");
    closeSync(stdout);
    closeSync(stderr);
    if (into !== undefined) rmSync(part, { force: true });
  }

  return mustFinish ? work().finally(cleanUp) : withCleanup(work, cleanUp);
}
