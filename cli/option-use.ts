// No option is ignored in silence. An ignored option is wrong usage if it could hide something, and else a warning.

import type { Command } from "commander";
import { UsageError } from "../src/support/index.js";
import { formatOf, isRepeatable } from "./options.js";
import { warn } from "./output.js";

type Given = Readonly<Record<string, unknown>>;

/** If one of these options had two values, the first would go unchecked, or the second be written to by mistake. */
const ONLY_ONCE = [
  ...["--schema", "--config", "--graph", "--accepted", "--git", "--snapshots"],
  ...[
    "--target",
    "--store",
    "--server",
    "--transform",
    "--restore",
    "--reason",
    "--repo",
    "--pr",
    "--to",
    "--work",
    "--env",
    "--project",
  ],
];

/** Collects every value that each single-valued option is given. */
export function watchValues(command: Command): ReadonlyMap<string, ReadonlySet<string>> {
  const values = new Map<string, Set<string>>();
  for (const option of command.options) {
    if (!option.required || option.hidden || isRepeatable(option)) continue;
    const seen = new Set<string>();
    values.set(`--${option.name()}`, seen);
    command.on(`option:${option.name()}`, (value: string) => seen.add(value));
  }
  return values;
}

const ASKS_SOMETHING = ["env", "target", "store", "server", "profile", "cluster"];

/** For each option that may have no effect, a test that gives the reason if it has none in this run. */
const IDLE: Record<
  string,
  (name: string, given: Given, operands: readonly string[]) => string | false
> = {
  diff: (_, given) => formatOf(given) !== "text" && "only the text format takes it",
  data: (name) => name === "rename" && "rename reads no rows",
  failOn: (name) => ["approve", "rename", "transform"].includes(name) && `${name} has no gate`,
  format: (name, { format }) =>
    format === "markdown" && !["plan", "review", "comment"].includes(name) && `${name} prints text`,
  graph: (name, given) =>
    name === "accept" &&
    ["config", ...ASKS_SOMETHING].every((key) => given[key] === undefined) &&
    "it picks a graph of --config or --server",
  reason: (_, { withdraw, prune }) => Boolean(withdraw ?? prune) && "nothing is approved",
  replay: (_, { rehearse }) => !rehearse && "only a rehearsal replays the queries",
  verbose: (_, given) => formatOf(given) !== "text" && "only the text format takes it",
  to: (_, { rehearse }) => Boolean(rehearse) && "a rehearsal makes its graphs in --work",
  timeout: (name, given, operands) =>
    !["comment", "init", "status"].includes(name) &&
    given.transform === undefined &&
    (["approve", "rename"].includes(name) || operands.length === 0) &&
    ASKS_SOMETHING.every((key) => given[key] === undefined) &&
    "no server or engine is asked",
};

export function checkOptionUse(command: Command, values: ReturnType<typeof watchValues>): void {
  const given: Given = command.opts();
  const isReleaseBinding = given.failOn !== undefined || given.out !== undefined;
  for (const [option, seen] of values) {
    if (seen.size < 2) continue;
    const fault = `${option} is given more than once`;
    if (ONLY_ONCE.includes(option) || (option === "--engine" && isReleaseBinding))
      throw new UsageError(
        `${fault}. Give it once, and run the command again for the other value.`,
      );
    warn(`${fault}. Only the last value counts.`);
  }
  for (const option of command.options) {
    const key = option.attributeName();
    if (command.getOptionValueSource(key) !== "cli") continue;
    const reason = IDLE[key]?.(command.name(), given, command.args);
    if (reason) warn(`--${option.name()} has no effect here: ${reason}.`);
  }
}
