// Recognises a command of the planner that was mistyped, or typed without "schema".
import { askEngine, type EngineProgram } from "../src/io/index.js";
import { DEFAULT_TIMEOUT } from "../src/project/index.js";
import { nearest, quote, UsageError } from "../src/support/index.js";
import { DEFINITIONS } from "./definitions.js";
import type { Invocation } from "./dispatch.js";
import { PROGRAM_NAME } from "./program-name.js";

const WELL_KNOWN =
  /^(schema (apply|show)$|(init|load|export|query|mutate|branch|commit|cluster|cleanup|embed|version)\b)/;

export const isEngineCommand = (command: readonly string[]): boolean =>
  WELL_KNOWN.test(command.join(" "));

/** Returns the planner's command that the words are close to, and how many of the words it replaces. */
function meantCommand([first = "", second = ""]: readonly string[]): [string, number] | undefined {
  const names = DEFINITIONS.map(({ name }) => name);
  const hasGroup = nearest(first, ["schema"]) !== undefined;
  const name = nearest(hasGroup ? second : first, names);
  return name === undefined ? undefined : [name, hasGroup ? 2 : 1];
}

/** A newer engine may have a command with any name, so the engine is asked before the word is taken for a typo. */
export function mistypedCommand(
  args: readonly string[],
  { command, rest }: Invocation,
  engine: EngineProgram | undefined,
): UsageError | undefined {
  const [name, length = 2] = meantCommand(command) ?? [];
  if (name === undefined && (command[0] !== "schema" || !engine)) return undefined;
  const typed = command.slice(0, length);
  // The engine's own init always needs arguments.
  const isBareInit = args.join(" ") === "init";
  const isEngines = (): boolean =>
    isEngineCommand(command) ||
    (engine !== undefined && !askEngine(engine, [...typed, "--help"], DEFAULT_TIMEOUT).failure);
  if (!isBareInit && isEngines()) return undefined;
  const lead = isBareInit
    ? '"init" alone is the engine\'s command, which creates a graph and needs arguments.'
    : `There is no command ${quote(typed.join(" "))}.`;
  if (name === undefined) {
    const meant = nearest(command[1] ?? "", ["apply", "show"], 2);
    const near = meant === undefined ? "" : ` Did you mean "schema ${meant}"?`;
    return new UsageError(`${lead}${near} Run "${PROGRAM_NAME} schema --help" for the list.`);
  }
  return new UsageError(`${lead} Did you mean ${quote(`schema ${name}`)}?`, [
    {
      sentence: "To run that command:",
      command: { words: [PROGRAM_NAME, "schema", name, ...command.slice(length), ...rest] },
    },
  ]);
}
