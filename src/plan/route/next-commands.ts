// The commands that a report asks for next. They repeat the user's own options, and add no default.
import { flag, PLACEHOLDERS, type Command } from "../../support/index.js";
import type { GivenOptions } from "./route.js";
import type { RouteTarget } from "./target.js";

export type CommandOrigin = Pick<RouteTarget, "routeArguments" | "engine">;

const givenOf = ({ routeArguments: { given, proposed, accepted } }: CommandOrigin): GivenOptions =>
  given ?? { proposed, accepted, live: undefined, judging: [] };

const READS_QUERIES = ["plan", "review", "rename", "migrate"];
const JUDGES = ["plan", "review", "migrate"];

function sharedOptions(name: string, origin: CommandOrigin, source: readonly string[]): string[] {
  const { routeArguments, engine } = origin;
  const { proposed, judging } = givenOf(origin);
  return [
    ...proposed,
    ...source,
    ...(engine.from === "flag" ? ["--engine", engine.release.name] : []),
    ...(READS_QUERIES.includes(name) ? (routeArguments.queries ?? []) : []),
    ...(JUDGES.includes(name) ? judging : []),
  ];
}

/** `lead` comes right after the command's name, and `rest` after the user's options. */
export function nextCommand(
  name: string,
  origin: CommandOrigin,
  lead: readonly string[] = [],
  rest: readonly string[] = [],
): Command {
  const options = sharedOptions(name, origin, givenOf(origin).accepted);
  return { words: [origin.routeArguments.program, "schema", name, ...lead, ...options, ...rest] };
}

/** Returns the options that name the graph to migrate, with a placeholder if nothing names it. */
function graphToMigrate(origin: CommandOrigin): readonly string[] {
  const { location, proposed, engineFlags = [], actor } = origin.routeArguments;
  const { graphFlag, clusterApply } = origin.engine.release;
  const { live } = givenOf(origin);
  const access = [...engineFlags, ...flag("--as", actor)];
  if (location.kind === "standalone") return live ?? [graphFlag, PLACEHOLDERS.GRAPH, ...access];
  if (location.way === "served" && location.name === undefined) {
    const target = clusterApply === "by-target" ? PLACEHOLDERS.NAME : PLACEHOLDERS.ROOT;
    const graph = proposed.includes("--graph") ? [] : flag("--graph", location.id);
    return ["--target", target, ...graph, ...access];
  }
  // With no source, `migrate` takes the storage root from cluster.yaml.
  return live ?? [...(location.isRootAssumed ? ["--target", PLACEHOLDERS.ROOT] : []), ...access];
}

export function migrateCommand(origin: CommandOrigin, rest: readonly string[] = []): Command {
  const options = sharedOptions("migrate", origin, graphToMigrate(origin));
  return { words: [origin.routeArguments.program, "schema", "migrate", ...options, ...rest] };
}

/** Takes `--graph` out of a command, so that it is for every graph of the cluster. */
export function forWholeCluster({ words }: Command): Command {
  const index = words.indexOf("--graph");
  return { words: index < 0 ? words : words.toSpliced(index, 2) };
}
