import { render } from "ink";
import { constants } from "node:os";
import { Writable } from "node:stream";
import { print } from "../output.js";
import { App } from "./components/App.js";
import type { Session } from "./session.js";
import type { Size } from "./state.js";

const ENTER = "\x1b[?1049h\x1b[?25l\x1b[H";
const LEAVE = "\x1b[?25h\x1b[?1049l";
const CLEAR = "\x1b[2J\x1b[H";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export const terminalSize = (): Size => ({
  columns: process.stdout.columns || 80,
  rows: process.stdout.rows || 24,
});

/** Ink gets no height: when a terminal shrinks below the last frame, it wipes the scrollback. */
function canvas(onFrame: (frame: Buffer) => void): NodeJS.WriteStream {
  const stream = new Writable({
    write(chunk: Buffer, _, done) {
      if (chunk.includes("\n")) onFrame(chunk);
      process.stdout.write(chunk);
      done();
    },
  });
  // Ink asks for a terminal, but uses only this much of one.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment
  return Object.defineProperties(stream, {
    columns: { get: () => terminalSize().columns },
    isTTY: { value: true },
  }) as NodeJS.WriteStream;
}

/** Shows the review until it ends. Gives an exit code if a signal ended it. */
export async function showReview(session: Session): Promise<number | undefined> {
  const restore = (): void => print(LEAVE);
  let onSignal: (signal?: unknown) => void = () => undefined;
  const signalled = new Promise<number>((resolve) => {
    onSignal = (signal) =>
      resolve(128 + constants.signals[SIGNALS.find((name) => name === signal) ?? "SIGHUP"]);
  });
  for (const signal of SIGNALS) process.on(signal, onSignal);
  // A terminal that goes away may close the input without any signal.
  process.stdin.on("end", onSignal).on("error", onSignal);
  process.once("exit", restore);
  print(ENTER);
  // Keys typed before Ink's first effect would otherwise be echoed over the screen.
  process.stdin.setRawMode(true);
  let frame: Buffer | string = "";
  session.onLeave((work) => {
    restore();
    process.stdin.setRawMode(false);
    try {
      work();
    } finally {
      process.stdin.setRawMode(true);
      print(ENTER + CLEAR);
      // Ink draws nothing while the frame is the same.
      process.stdout.write(frame);
    }
  });
  const ink = render(<App store={session.store} />, {
    stdout: canvas((drawn) => (frame = drawn)),
    exitOnCtrlC: false,
    patchConsole: false,
    maxFps: 60,
  });
  const onResize = (): void => {
    print(CLEAR);
    session.store.dispatch({ kind: "resized", size: terminalSize() });
  };
  process.stdout.on("resize", onResize);
  const unwatch = session.watch();
  try {
    const ended = await Promise.race([signalled, session.quit, ink.waitUntilExit()]);
    return typeof ended === "number" ? ended : undefined;
  } finally {
    unwatch();
    process.stdout.off("resize", onResize);
    ink.unmount();
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", restore);
    restore();
  }
}
