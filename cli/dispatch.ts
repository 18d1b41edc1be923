// Tells this program's commands from the engine's.
import { DEFINITIONS } from "./definitions.js";

/** The flags that the engine takes before a command, and whose value is no command. */
const VALUED_FLAGS = [
  "--target",
  "--store",
  "--server",
  "--graph",
  "--profile",
  "--cluster",
  "--as",
  "--config",
];

export interface Invocation {
  /** The first two words that are not options, such as `schema plan`. */
  readonly command: readonly string[];
  /** All other arguments. */
  readonly rest: readonly string[];
}

export function splitCommand(args: readonly string[]): Invocation {
  const command: string[] = [];
  const rest: string[] = [];
  for (const [index, arg] of args.entries()) {
    const isWord = !arg.startsWith("-") && !VALUED_FLAGS.includes(args[index - 1] ?? "");
    const wantsWord = command.filter((word) => word !== "help").length < 2;
    (isWord && wantsWord ? command : rest).push(arg);
  }
  return { command, rest };
}

export function isOwn({ command }: Invocation): boolean {
  const [group, name] = command.filter((word) => word !== "help");
  return (
    group === undefined ||
    (group === "schema" &&
      (name === undefined || DEFINITIONS.some((definition) => definition.name === name)))
  );
}
