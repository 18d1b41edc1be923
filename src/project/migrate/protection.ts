// Keeps two runs from working on one graph at once, and keeps a signal from interrupting an engine write.
import {
  executeEngine,
  pendingWrites,
  stoppingGently,
  takeRunLock,
  type EngineProgram,
  type Execution,
  type RunEngine,
  type RunLock,
  type Shield,
} from "../../io/index.js";
import { InputError } from "../../support/index.js";
import { timeoutOf, type Settings } from "../settings/settings.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import { retryStep } from "./remedies.js";

export interface Protection {
  readonly lock: RunLock;
  readonly shield: Shield;
  /** The file that stores the engine's output during a write. */
  readonly log?: string;
}

export interface EngineRunner {
  readonly run: RunEngine;
  readonly write: RunEngine;
  /** Runs a long command that writes only to the work folder. */
  readonly compute: RunEngine;
}

const PRIVATE_UMASK = 0o077;

/** `protection` is undefined for a rehearsal on a copy, which does not need it. */
export function engineRunner(
  program: EngineProgram,
  { access }: Settings,
  protection: Protection | undefined,
): EngineRunner {
  const { lock, shield, log } = protection ?? {};
  const run: RunEngine = (args, execution) =>
    executeEngine(program, [...args, ...access.engineFlags], execution);
  const noted = (isWriting: boolean): Execution => ({
    onStart: lock && ((pid) => lock.noteChild(pid, isWriting)),
    onEnd: lock?.noteEnd,
  });
  return {
    run,
    write: (args, execution) =>
      shield
        ? shield(() => run(args, { ...execution, ...noted(true), log, mustFinish: true }))
        : run(args, { ...execution, umask: PRIVATE_UMASK }),
    compute: (args, execution) =>
      run(args, { ...execution, ...noted(false), umask: PRIVATE_UMASK }),
  };
}

export interface Locked {
  readonly path: string;
  /** What is locked, for messages. */
  readonly name: string;
  /** The folders of the local graphs that the run may write to. */
  readonly folders: () => readonly (string | undefined)[];
}

const stoppedBy = (signal: string, options: MigrateOptions): InputError =>
  options.rehearse
    ? new InputError(`The rehearsal was stopped by ${signal}. No real graph was written to.`)
    : new InputError(
        `The migration was stopped by ${signal}. No write was interrupted. Do not apply the schema by hand.`,
        {
          remedies: [
            retryStep(
              options,
              "Run the same command again. It continues where it stopped, and converts no row twice:",
            ),
          ],
        },
      );

/** `onStop` runs just before a signal ends the program. */
export const shielding = <T>(
  options: MigrateOptions,
  listener: MigrationListener,
  work: (shield: Shield) => Promise<T>,
  onStop?: () => void,
): Promise<T> =>
  stoppingGently(work, {
    onWait: () =>
      listener.wait(
        "Stopping as soon as the engine has finished its write. Interrupting that write could corrupt the graph.",
      ),
    onStop(signal) {
      onStop?.();
      listener.stop(stoppedBy(signal, options));
    },
  });

export async function protecting<T>(
  { path, name, folders }: Locked,
  options: MigrateOptions,
  listener: MigrationListener,
  work: (protection: Protection) => Promise<T>,
): Promise<T> {
  const lock = await takeRunLock(path, {
    subject: name,
    seconds: timeoutOf(options.settings),
    onWait: (pid) =>
      listener.wait(`Waiting for process ${pid}, which is the engine of a run that was killed.`),
  });
  // A write that was killed can be recovered only while the lock shows that it was this program's own.
  const release = (): void =>
    lock.release(folders().some((one) => one !== undefined && pendingWrites(one).length > 0));
  return shielding(options, listener, (shield) => work({ lock, shield }), release).finally(release);
}
