// Any command that this program does not have is the engine's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { findEngine, NO_ENGINE } from "../src/io/index.js";
import { didYouMean, fileError, InputError, quote, UsageError } from "../src/support/index.js";
import { DEFINITIONS } from "./definitions.js";

const WELL_KNOWN =
  /^(schema (apply|show)$|(init|load|export|query|mutate|branch|commit|cluster|cleanup|embed|version)\b)/;

function withoutEngine(command: string): Error {
  if (WELL_KNOWN.test(command))
    return new InputError(`${quote(command)} is the engine's command, and ${NO_ENGINE}.`);
  const own = DEFINITIONS.map(({ name }) => `schema ${name}`);
  const near = didYouMean(command.startsWith("schema ") ? command : `schema ${command}`, own);
  return new UsageError(
    `The planner has no command ${quote(command)}.${near} If it is the engine's, ${NO_ENGINE}.`,
  );
}

/** A terminal sends these to the engine too, and a second Ctrl-C can mean "abort at once". */
const KEYBOARD_SIGNALS = ["SIGINT", "SIGQUIT"];

export async function runEngine(
  args: readonly string[],
  command: readonly string[],
): Promise<number> {
  const engine = findEngine();
  if (!engine)
    throw withoutEngine((command[0] === "schema" ? command : command.slice(0, 1)).join(" "));
  // Listen first: a signal just after the start would end this process and leave the engine running.
  const signals = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) {
    process.on(signal, () => {
      if (!KEYBOARD_SIGNALS.includes(signal) || !process.stdin.isTTY) child.kill(signal);
    });
  }
  const child = spawn(engine.path, args, { env: engine.env, stdio: "inherit" });
  try {
    const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
    if (code !== null) return code;
    // End as the engine did, so that a calling shell sees the signal.
    if (signals.some((name) => name === signal))
      process.removeAllListeners(signal).kill(process.pid, signal);
    return 128 + constants.signals[signal];
  } catch (thrown) {
    throw fileError("run", engine.path, thrown);
  }
}
