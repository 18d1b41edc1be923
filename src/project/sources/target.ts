// Finds out what a name refers to, and which arguments this engine release needs to select that graph.
import {
  clusterGraphPath,
  firstRelease,
  inSyntaxOf,
  isRegisteredName,
  isRemote,
  opensGraphAt,
  otherSpelling,
  targetOfArguments,
  type EngineTarget,
  type Release,
} from "../../engine/index.js";
import {
  askEngine,
  describeFailure,
  didYouMeanPath,
  graphFolder,
  isClusterRoot,
  isTaken,
  localPath,
  type EngineAnswer,
  type EngineProgram,
  type Failure,
} from "../../io/index.js";
import { flag, InputError, parseJson, textAt, UsageError } from "../../support/index.js";
import { timeoutOf, type EngineSource, type Settings } from "../settings/settings.js";

/** A graph that the engine opens itself. */
export interface LiveGraph {
  readonly name: string;
  /** The arguments that pick the graph. */
  readonly args: readonly string[];
  /** The flags that every engine command must be given. */
  readonly flags: readonly string[];
  readonly timeoutSeconds: number;
  /**
   * The graph's id in the planned `cluster.yaml`. A registered name may have another graph as its default.
   */
  readonly id?: string;
  /** What the name refers to. For a registered name, this is undefined until the engine has reported it. */
  readonly target?: EngineTarget;
}

export const liveGraphOf = ({ name, args }: EngineSource, settings: Settings): LiveGraph => ({
  name,
  args,
  flags: settings.access.engineFlags,
  timeoutSeconds: timeoutOf(settings),
});

const RETIRED_FLAGS = ["--server", "--profile", "--cluster"];

function refuseRetiredFlags({ args }: LiveGraph, { name, graphFlag }: Release): void {
  const index =
    graphFlag === "--target" ? args.findIndex((one) => RETIRED_FLAGS.includes(one)) : -1;
  if (index < 0) return;
  const [retired = "", value = ""] = args.slice(index);
  const since = firstRelease((release) => release.graphFlag === "--target");
  throw new InputError(
    `Engine ${name} does not find a graph by ${retired} ${value}. From ${since}, servers, clusters and graphs are all listed under "targets:" in the engine's config.yaml. Register ${value} there, and name it with --target ${value} in place of ${retired}. In a project file, the key is "target".`,
  );
}

/** An engine with no registered names would open the root as one graph, and report damaged storage. */
function refuseBareRoot({ args: [option, word = ""] }: LiveGraph, { graphFlag }: Release): void {
  if (option !== "--target" || graphFlag === option || !isRegisteredName(word)) return;
  if (isLocalRoot({ kind: "graph", place: word }))
    throw new UsageError(
      `The folder ${word} is the root of a cluster, and --target takes a root only as a path. Write ./${word}.`,
    );
}

export function refuseUnreachable(place: string, release: Release): void {
  if (opensGraphAt(release, place)) return;
  const later = firstRelease((one) => one.graphFlag === "--target" && opensGraphAt(one, place));
  throw new InputError(
    `Engine ${release.name} cannot open a graph at ${place}. Engine ${later} can open a graph in S3. Until then, use a local folder, or a server that is registered as a target.`,
  );
}

/**
 * Resolves a profile. Up to 0.13, a profile refers to a graph, a cluster or a server. Returns undefined if
 * the engine does not say which.
 */
function behindProfile(engine: EngineProgram, graph: LiveGraph): LiveGraph | undefined {
  const [, name = "", , picked] = graph.args;
  const args = ["profile", "show", name, ...graph.flags, "--json"];
  const profile = parseJson(askEngine(engine, args, graph.timeoutSeconds).output);
  const [kind, bound, endpoint, fallback] = [
    "scope_kind",
    "target",
    "endpoint",
    "default_graph",
  ].map((field) => textAt(profile, field));
  const id = picked ?? graph.id ?? fallback;
  const spelled = (...words: string[]): LiveGraph => ({
    ...graph,
    args: words,
    target: targetOfArguments(words),
  });
  if (kind === "server" && bound !== undefined)
    return spelled("--server", bound, ...flag("--graph", id));
  if (endpoint === undefined) return undefined;
  if (kind === "store") return spelled("--store", endpoint);
  if (kind !== "cluster" || id === undefined) return undefined;
  return {
    ...spelled("--store", clusterGraphPath(endpoint, id)),
    target: { kind: "root", place: endpoint, graph: id },
  };
}

/**
 * Rewrites the graph's arguments in the syntax of the release, if the release is known. This opens no
 * graph.
 */
export function spelledFor(
  engine: EngineProgram,
  graph: LiveGraph,
  release: Release | undefined,
): LiveGraph {
  if (!release) return { ...graph, target: targetOfArguments(graph.args) };
  refuseRetiredFlags(graph, release);
  refuseBareRoot(graph, release);
  const profiled = graph.args[0] === "--profile" && behindProfile(engine, graph);
  if (profiled) return profiled;
  const args = inSyntaxOf(release, graph.args) ?? graph.args;
  const target = targetOfArguments(graph.args) ?? targetOfArguments(args);
  if (target && target.kind !== "server") refuseUnreachable(target.place, release);
  return { ...graph, args, target };
}

/**
 * Asks the engine what a registered name refers to. Any command would report that, but `cluster status`
 * needs no graph and writes nothing.
 */
export const askClusterStatus = (
  engine: EngineProgram,
  { args, flags, timeoutSeconds }: LiveGraph,
): EngineAnswer =>
  askEngine(engine, ["cluster", "status", ...args.slice(0, 2), ...flags, "--json"], timeoutSeconds);

/**
 * Refuses a registered name as `--to`. A rebuild would create a folder with that name, while the name would
 * still refer to another place.
 */
export function refuseRegisteredDestination(
  to: string | undefined,
  engine: EngineProgram,
  { graphFlag }: Release,
  settings: Settings,
): void {
  if (to === undefined || graphFlag !== "--target" || !isRegisteredName(to)) return;
  const named = liveGraphOf({ kind: "engine", name: to, args: [graphFlag, to] }, settings);
  const { target } = askClusterStatus(engine, named);
  if (target)
    throw new UsageError(
      `--to takes a path or an address, and ${to} is a registered name for ${target.place}. For a folder of that name, write ./${to}.`,
    );
}

/** Returns where the graph's files are, or undefined for a graph behind a server. */
export function storageOf(target: EngineTarget | undefined): string | undefined {
  if (target?.kind === "graph") return target.place;
  return target?.kind === "root" && target.graph !== undefined
    ? clusterGraphPath(target.place, target.graph)
    : undefined;
}

/** The real path of a graph on this machine. */
export function folderOf(target: EngineTarget | undefined): string | undefined {
  const storage = storageOf(target);
  return storage === undefined ? undefined : graphFolder(storage);
}

/** Whether the target was given as a graph, but is a local folder that holds a cluster. */
export const isLocalRoot = (target: EngineTarget | undefined): boolean =>
  target?.kind === "graph" && folderOf(target) !== undefined && isClusterRoot(target.place);

export const PICK_A_GRAPH =
  "That folder is the root of a cluster, so pick one of its graphs with --graph.";

const MAY_BE_MISNAMED = /^$|not found|no such|not exist|unknown|denied|forbidden|unauthori/i;

function adviceOn({ name, args, target }: LiveGraph, { words }: Failure): string {
  if (isLocalRoot(target)) return ` ${PICK_A_GRAPH}`;
  const isMeantAsPath = name.endsWith(".omni") || graphFolder(name) !== undefined;
  if (args[0] === "--target" && isRegisteredName(name) && isMeantAsPath)
    return ` The engine treats ${name} as a registered name. For the folder, write ./${name}.`;
  const near = target?.kind === "server" || isRemote(name) ? "" : didYouMeanPath(name);
  if (near) return near;
  return MAY_BE_MISNAMED.test(words) ? " Check the graph's name, and your access to it." : "";
}

function cannotShow(graph: LiveGraph, failure: Failure): InputError {
  const storage = storageOf(graph.target);
  // The engine's own words for a missing folder are a long error from its storage library.
  const isPath = storage !== undefined && !isRemote(storage) && !isRegisteredName(graph.name);
  if (isPath && MAY_BE_MISNAMED.test(failure.words) && !isTaken(localPath(storage)))
    return new InputError(`There is no graph at ${storage}.${didYouMeanPath(storage)}`);
  return new InputError(
    `The engine could not show the schema of ${graph.name} ${describeFailure(failure)}${adviceOn(graph, failure)}`,
  );
}

/** Returns other arguments to try after the engine has refused these arguments. */
function secondChoice(
  args: readonly string[],
  { id }: LiveGraph,
  { cause }: Failure,
): readonly string[] | undefined {
  if (cause === "misused") return otherSpelling(args);
  // A name that stands for one graph takes no --graph.
  return cause === "unsuited" && id !== undefined && args.includes("--graph")
    ? args.slice(0, 2)
    : undefined;
}

/** Gives the engine's answer, and the graph as the engine found it. */
export function showSchema(
  engine: EngineProgram,
  graph: LiveGraph,
): { readonly output: string; readonly shown: LiveGraph } {
  const ask = (args: readonly string[]): EngineAnswer & Pick<LiveGraph, "args"> => ({
    ...askEngine(
      engine,
      ["schema", "show", ...args, ...graph.flags, "--json"],
      graph.timeoutSeconds,
    ),
    args,
  });
  const needsId = !graph.args.includes("--graph") && (graph.target?.kind ?? "server") === "server";
  const first = ask([...graph.args, ...(needsId ? flag("--graph", graph.id) : [])]);
  const other = first.failure && secondChoice(first.args, graph, first.failure);
  const second = other && ask(other);
  const { failure, output, args, target } = second && !second.failure?.cause ? second : first;
  if (failure) throw cannotShow(graph, failure);
  const known = graph.target?.kind === "server" ? undefined : graph.target;
  return { output, shown: { ...graph, args, target: known ?? targetOfArguments(args) ?? target } };
}
