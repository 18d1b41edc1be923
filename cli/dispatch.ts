// Tells this program's commands from the engine's.
import { DEFINITIONS } from "./definitions.js";
import { planOptions } from "./options.js";

/** The first argument with which a completion script asks this program for its offers. */
export const COMPLETE = "__complete";

/** These flags take a value, which must not be mistaken for a command. They are the engine's and those of a plan. */
const valuedFlags = (): string[] =>
  planOptions().flatMap(({ required, long }) => (required ? (long ?? []) : []));

const isOwnName = (name: string | undefined): boolean =>
  DEFINITIONS.some((definition) => definition.name === name);

export interface Invocation {
  /** The first two words that are not options, such as `schema plan`. */
  readonly command: readonly string[];
  /** All other arguments. */
  readonly rest: readonly string[];
}

export function splitCommand(args: readonly string[]): Invocation {
  const command: string[] = [];
  const rest: string[] = [];
  const valued = args[0] === "schema" && isOwnName(args[1]) ? [] : valuedFlags();
  for (const [index, arg] of args.entries()) {
    const previous = args[index - 1] ?? "";
    // A flag that a newer engine has must not take a plan, and its gate, out of the planner's hands.
    const isUnknownValue =
      command.length === 0 &&
      /^--[^=]+$/.test(previous) &&
      arg !== "schema" &&
      args.some((word, at) => at > index && word === "schema" && isOwnName(args[at + 1]));
    const isWord = !arg.startsWith("-") && !valued.includes(previous) && !isUnknownValue;
    const wantsWord = command.filter((word) => word !== "help").length < 2;
    (isWord && wantsWord ? command : rest).push(arg);
  }
  return { command, rest };
}

export function isOwn({ command }: Invocation): boolean {
  const [group, name] = command.filter((word) => word !== "help");
  return group === undefined || (group === "schema" && (name === undefined || isOwnName(name)));
}
