// The commands of a route, in the chosen release's syntax.
import { asPath, inSyntaxOf } from "../engine/graph-arguments.js";
import { NEWEST, type Release } from "../engine/releases.js";
import type { Engine } from "../steps/predict.js";
import { operand, type Command } from "../text/shell.js";
import type { Site } from "./route.js";

/** The words that the user must replace, and what each stands for. */
export const PLACEHOLDERS = {
  GRAPH: "the graph's path or name",
  CLUSTER: "the folder of its cluster.yaml",
  ACCEPTED: "a file that holds the accepted schema",
  VALUE: "a value of your choice",
} as const;

export const EXPORT_FILE = "old.jsonl";
export const CONVERTED_FILE = "new.jsonl";

export interface Context {
  readonly site: Site;
  readonly engine: Engine;
  /** The proposed schema's file. */
  readonly schema: string;
}

const omnigraph = (...words: readonly string[]): Command => ({ words: ["omnigraph", ...words] });

const releaseOption = (release: Release): string[] =>
  release === NEWEST ? [] : ["--engine", release.name];

function graphOf({ site: { graph = [] }, engine: { release } }: Context): readonly string[] {
  const id = graph.indexOf("--graph");
  const known = graph.length > 0 && id !== 0 ? inSyntaxOf(release, graph) : undefined;
  return known ?? [release.graphFlag, "GRAPH", ...(id < 0 ? [] : graph.slice(id, id + 2))];
}

/** Beside the old graph, if that is named by its path. */
function newGraphOf(context: Context): string {
  const [flag, path = ""] = graphOf(context);
  const isPath = flag === context.engine.release.graphFlag && /[/\\]|\.omni$/.test(path);
  const stem = path.replace(/[/\\]+$/, "").replace(/\.omni$/, "");
  return isPath && /[^./\\]$/.test(stem) ? `${asPath(stem)}-new.omni` : "./new.omni";
}

export const fixCommand = ({ schema, engine }: Context): Command =>
  omnigraph("schema", "check", "--fix", operand(schema), ...releaseOption(engine.release));

/** One of this program's commands, on the same two schemas. */
export const planningCommand = (
  name: string,
  { site, engine }: Context,
  own: readonly string[],
): Command =>
  omnigraph(
    "schema",
    name,
    ...site.proposed,
    ...site.accepted,
    ...releaseOption(engine.release),
    ...own,
  );

export const exportCommand = (context: Context): Command => ({
  ...omnigraph("export", ...graphOf(context)),
  into: EXPORT_FILE,
});

export const mergeCommand = (context: Context): Command =>
  omnigraph("load", "--mode", "merge", "--data", "backfill.jsonl", ...graphOf(context));

export function applyCommand(context: Context, file = context.schema): Command {
  const { site, engine } = context;
  if (site.cluster)
    return omnigraph("cluster", "apply", "--config", site.cluster.config ?? "CLUSTER");
  const flags = engine.allowDataLoss ? ["--allow-data-loss"] : [];
  return omnigraph("schema", "apply", "--schema", operand(file), ...graphOf(context), ...flags);
}

export const initCommand = (context: Context): Command =>
  omnigraph("init", "--schema", operand(context.schema), newGraphOf(context));

export const overwriteCommand = (
  context: Context,
  file: string,
  flags: readonly string[] = [],
): Command =>
  omnigraph(
    "load",
    "--mode",
    "overwrite",
    "--data",
    operand(file),
    context.engine.release.graphFlag,
    newGraphOf(context),
    ...flags,
  );
