// The commands that a stopped migration offers. Each is the user's own command, with a few options changed.
import { isRemote, type Release } from "../../engine/index.js";
import { isTaken, localPath } from "../../io/index.js";
import { optimizeLine, withoutOptimize, type SavedEntry } from "../../plan/index.js";
import type { Command, NextStep } from "../../support/index.js";
import type { GraphInput } from "../inputs/graph-input.js";
import type { MigrateOptions } from "./options.js";

const DATA_OPTIONS = [
  "--fill",
  "--map",
  "--reverse",
  "--dedupe",
  "--transform",
  "--restore",
  "--skip",
];
const VALUED = [
  ...DATA_OPTIONS,
  ...["--to", "--work", "--backup", "--format", "--graph", "--as"],
  ...["--env", "--git", "--accepted", "--snapshots", "--schema"],
];

/**
 * The user's command with the `added` arguments, which replace any option of the same name. The options in
 * `without` are removed.
 */
export function again(
  { settings: { program }, invocation }: MigrateOptions,
  added: readonly string[] = [],
  without: readonly string[] = [],
): Command {
  const gone = [...without, ...added.filter((word) => /^--[a-z]+$/.test(word))];
  const end = invocation.includes("--") ? invocation.indexOf("--") : invocation.length;
  const kept = invocation.slice(0, end).filter((word, index) => {
    const previous = invocation[index - 1] ?? "";
    const isValue = VALUED.includes(previous) && gone.includes(previous);
    return !isValue && !gone.includes(word.replace(/=[^]*/, ""));
  });
  return { words: [program, ...kept, ...added, ...invocation.slice(end)] };
}

export const withDataOptions = (options: MigrateOptions, args: readonly string[]): Command =>
  again(options, args, [...DATA_OPTIONS, "--abandon", "--force"]);

/**
 * Limits a command to this graph, because another graph with the same schema file may still need the data
 * steps.
 */
const onlyThisGraph = ({ inCluster, settings: { graph } }: MigrateOptions): string[] =>
  inCluster?.sharesSteps && graph !== undefined ? ["--graph", graph] : [];

export function withoutSteps(options: MigrateOptions, entries: readonly SavedEntry[]): Command {
  const ids = [...(options.settings.skippedEntries ?? []), ...entries.map(({ id }) => id)];
  return withDataOptions(options, [
    ...onlyThisGraph(options),
    ...ids.flatMap((id) => ["--skip", id]),
  ]);
}

/** An unused path beside `place`. */
export function freePath(place: string, ending = ".omni"): string {
  const stem = place.replace(/[/\\]+$/, "").replace(/(-new(-\d+)?)?(\.omni)?$/, "");
  for (let number = 1; ; number++) {
    const path = `${stem}-new${number > 1 ? `-${number}` : ""}${ending}`;
    if (path !== place && (isRemote(path) || !isTaken(localPath(path)))) return path;
  }
}

/** What to give as `--to`, for a rebuild of this graph or of its cluster. */
export const freePlace = ({ inCluster, to }: MigrateOptions, graph: string): string =>
  inCluster?.freeRoot ?? freePath(to ?? graph);

export const retryStep = (options: MigrateOptions, sentence: string): NextStep => ({
  sentence,
  command: again(options),
});

export const forceStep = (options: MigrateOptions, sentence: string): NextStep => ({
  sentence,
  command: again(options, [...(options.to === undefined ? onlyThisGraph(options) : []), "--force"]),
});

export const abandonStep = (options: MigrateOptions, sentence: string): NextStep => ({
  sentence,
  command: again(options, ["--abandon"], ["--force", "--rebuild", "--to"]),
});

/** `graph` is the one to rebuild. A rehearsal picks the new graph's path itself. */
export function rebuildStep(
  options: MigrateOptions,
  graph: string,
  sentence: string,
  added: readonly string[] = [],
): NextStep {
  const to = options.rehearse ? [] : ["--to", freePlace(options, graph)];
  return {
    sentence,
    command: again(options, [...added, "--rebuild", ...to], ["--backup", "--abandon"]),
  };
}

export const elsewhereStep = (options: MigrateOptions, sentence: string): NextStep => ({
  sentence,
  command: again(options, ["--to", freePlace(options, "")]),
});

export function unindexedWarning({ routeArguments, path }: GraphInput, release: Release): string {
  const target = { routeArguments, engine: { release }, schema: path };
  const line = optimizeLine(target);
  const lead = "An earlier run may have stopped before it had built the indexes.";
  return line === undefined
    ? `${lead} ${withoutOptimize(target)}`
    : `${lead} Text search then misses rows until you run: ${line}`;
}
