// What happens when the user, or a CI runner, asks the program to stop.
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `cleanUp` after `work`, also if a signal or an exit cuts that short. */
export async function withCleanup<T>(work: () => Promise<T>, cleanUp: () => void): Promise<T> {
  const finish = (): void => {
    process.off("exit", finish);
    for (const signal of SIGNALS) process.off(signal, onSignal);
    cleanUp();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    finish();
    process.kill(process.pid, signal);
  };
  // The innermost work cleans up first, because an outer listener ends the process.
  process.prependListener("exit", finish);
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  try {
    return await work();
  } finally {
    finish();
  }
}

/** Runs work that a signal must not cut short. That work may use the shield again. */
export type Shield = <T>(work: () => Promise<T>) => Promise<T>;

export interface StopHandlers {
  /** A signal has come, and the program stops once the shielded work is done. */
  readonly onWait: () => void;
  /** The program is about to end by this signal. */
  readonly onStop: (signal: NodeJS.Signals) => void;
}

/** A signal ends the program at once, unless it comes during work that `shield` runs. */
export async function stoppingGently<T>(
  work: (shield: Shield) => Promise<T>,
  { onWait, onStop }: StopHandlers,
): Promise<T> {
  let isShielded = false;
  let waiting: NodeJS.Signals | undefined;
  const forget = (): void => SIGNALS.forEach((signal) => process.off(signal, onSignal));
  function onSignal(signal: NodeJS.Signals): void {
    if (isShielded) {
      waiting = signal;
      onWait();
      return;
    }
    onStop(signal);
    forget();
    // Ending by the signal, and not by an exit code, also stops a shell script that runs this. A
    // listener that a transform added must not prevent that.
    process.removeAllListeners(signal).kill(process.pid, signal);
  }
  const shield: Shield = async (shielded) => {
    if (isShielded) return shielded();
    await deliverSignals();
    isShielded = true;
    try {
      return await shielded();
    } finally {
      isShielded = false;
      if (waiting) onSignal(waiting);
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(shield);
  } finally {
    // Ctrl-C also ends a child process that is running. The signal must be reported, and not the child's
    // failure.
    await deliverSignals();
    forget();
  }
}

/** Node delivers a signal only when its event loop polls. Two turns of the loop always include a poll. */
async function deliverSignals(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise((resume) => setImmediate(resume));
}
