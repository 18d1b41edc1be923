// Results go to standard output and all else to standard error.
import picocolors from "picocolors";
import type { Colors } from "../src/report/index.js";
import {
  codeOf,
  fileError,
  printable,
  printableJson,
  withoutWorkflowCommands,
} from "../src/support/index.js";

export const EXIT = { done: 0, badInput: 1, gateFailed: 3, usage: 64 } as const;

export function wantsColor(stream: { readonly isTTY?: boolean }): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && stream.isTTY === true && TERM !== "dumb";
}

export const hasTerminal = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

export const colorsFor = (stream: NodeJS.WriteStream): Colors =>
  picocolors.createColors(wantsColor(stream));

const forLog = (text: string): string =>
  process.env.GITHUB_ACTIONS ? withoutWorkflowCommands(text) : text;

const CLEAR_LINE = "\r\x1b[K";
let hasStatus = false;

/** Shows a line on the terminal until anything else is printed. */
export function showStatus(text: string): void {
  process.stderr.write(CLEAR_LINE + text);
  hasStatus = true;
}

export function clearStatus(): void {
  if (hasStatus) process.stderr.write(CLEAR_LINE);
  hasStatus = false;
}

function write(stream: NodeJS.WriteStream, text: string): void {
  clearStatus();
  stream.write(forLog(text));
}

export const print = (text: string): void => write(process.stdout, text);
export const printJson = (value: unknown): void => print(`${printableJson(value)}\n`);
export const printLine = (message: string): void => print(`${printable(message)}\n`);
export const printAside = (text: string): void => write(process.stderr, text);

export const note = (message: string): void => printAside(`${printable(message)}\n`);
export const warn = (message: string): void =>
  printAside(`${colorsFor(process.stderr).yellow("warning:")} ${printable(message)}\n`);
export const complain = (message: string): void =>
  printAside(`${colorsFor(process.stderr).red("error:")} ${printable(message)}\n`);

/** A reader that stops early, such as `head`, is not an error, and leaves the exit code as it is. */
export function guardStreams(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (thrown) => {
    if (codeOf(thrown) === "EPIPE") return;
    complain(fileError("write", "standard output", thrown).message);
    process.once("exit", () => (process.exitCode = EXIT.badInput));
  });
}
