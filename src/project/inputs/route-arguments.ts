// What the commands of a graph's route must name.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import {
  isRegisteredName,
  isRemote,
  targetOfArguments,
  type EngineTarget,
} from "../../engine/index.js";
import { graphFolder, isSameRoot, localPath } from "../../io/index.js";
import type {
  ClusterLocation,
  GivenOptions,
  GraphLocation,
  RouteArguments,
} from "../../plan/index.js";
import { flag, PLACEHOLDERS } from "../../support/index.js";
import { clusterPath, isWholeCluster, type Settings } from "../settings/settings.js";
import type { GraphHistory } from "./cluster-history.js";

function acceptedOptions({
  source,
  subject,
  graph,
  snapshots,
  repeated,
}: Settings): readonly string[] {
  // The route is followed once the branch is merged, when the ref no longer leads to the base.
  if (source.kind === "git") return ["--git", source.base.commit.slice(0, 12)];
  // Only the environment's name brings its token along.
  if (repeated.environment.length > 0) return repeated.environment;
  switch (source.kind) {
    case "snapshots":
      return flag("--snapshots", snapshots);
    case "file":
      return [
        "--accepted",
        /^(-$|\/dev\/(fd|stdin)|\/proc\/)/.test(source.path) ? PLACEHOLDERS.ACCEPTED : source.path,
      ];
    case "server":
      return [
        ...["--server", withoutCredentials(source.server)],
        ...(subject.config === undefined ? flag("--graph", graph) : []),
      ];
    case "engine":
      // The options of a cluster's schema pick the graph already.
      return subject.config === undefined || source.args.at(-2) !== "--graph"
        ? source.args
        : source.args.slice(0, -2);
  }
}

/** A password in a URL must not reach a comment. */
export const withoutCredentials = (url: string): string =>
  url.replace(/\/\/[^/]*@/, "//").replace(/[?#].*/, "");

type Storage = Pick<ClusterLocation, "id" | "root">;

const hasClusterState = (root: string): boolean => existsSync(join(root, "__cluster"));

const realRoot = (root: string): string => graphFolder(root) ?? root.replace(/\/+$/, "");

/** A graph's path can show that a cluster keeps it. `isInCluster` is for a graph that is known to be in one. */
function storageAround(path: string, isInCluster: boolean): Storage | undefined {
  const local = localPath(path);
  const real = isRemote(path) || !existsSync(local) ? undefined : realpathSync(local);
  if (real !== undefined && basename(dirname(real)) === "graphs") {
    const root = relative(".", dirname(dirname(real))) || ".";
    if (existsSync(clusterPath(root)) || hasClusterState(root))
      return { id: basename(real, ".omni"), root };
  }
  const [, root, id] = /^(.*)\/graphs\/([^/]+)\.omni\/?$/.exec(path) ?? [];
  return isInCluster && root !== undefined ? { id, root } : undefined;
}

function storageOfTarget(
  target: EngineTarget | undefined,
  isInCluster: boolean,
): Storage | undefined {
  if (target?.kind === "root") return { id: target.graph, root: localPath(target.place) };
  return target?.kind === "graph" ? storageAround(target.place, isInCluster) : undefined;
}

function namedTarget({ source, graph }: Settings): EngineTarget | undefined {
  if (source.kind === "server") return { kind: "server", place: source.server, graph };
  return source.kind === "engine" ? targetOfArguments(source.args) : undefined;
}

/** `found` is what the engine said that a registered name stands for. */
export function locationOf(
  history: Pick<GraphHistory, "id" | "root" | "neighbours" | "isUnlisted">,
  settings: Settings,
  found?: EngineTarget,
): GraphLocation {
  const { source, subject, graph } = settings;
  const args = source.kind === "engine" ? source.args : undefined;
  const target = found ?? namedTarget(settings);
  const isInCluster =
    (subject.config ?? graph) !== undefined || args?.includes("--cluster") === true;
  const storage = storageOfTarget(target, isInCluster);
  if (!isInCluster && !storage && (target?.kind ?? "graph") === "graph")
    return { kind: "standalone", args };

  const root = storage?.root ?? history.root;
  const folder = subject.config === undefined ? root : dirname(clusterPath(subject.config));
  const config =
    subject.config !== undefined || (folder !== undefined && existsSync(clusterPath(folder)))
      ? folder
      : undefined;
  const [first, word = ""] = args ?? [];
  const name =
    first === "--target" && isRegisteredName(word) && target?.kind !== "graph" ? word : undefined;
  const isServed = target ? target.kind === "server" : args !== undefined;
  return {
    kind: "cluster",
    id: history.id ?? graph ?? target?.graph ?? storage?.id,
    config,
    others: history.neighbours?.flatMap(({ id }) => id ?? []),
    isUnlisted: history.isUnlisted,
    isFileAssumed: subject.config === undefined,
    root,
    isElsewhere:
      storage?.root !== undefined &&
      history.root !== undefined &&
      !isSameRoot(realRoot(storage.root), realRoot(history.root)),
    isRootAssumed:
      !storage && root !== undefined && isSameRoot(root, config ?? ".") && !hasClusterState(root),
    way: target?.kind === "managed" ? "hosted" : isServed ? "served" : storage && "direct",
    server: target?.kind === "server" ? withoutCredentials(target.place) : undefined,
    name,
  };
}

/** A CI job names the schema and the commit, because a person's clone may have other defaults and refs. */
function givenOptions(
  { id, neighbours }: GraphHistory,
  settings: Settings,
  explicit: Pick<RouteArguments, "proposed" | "accepted">,
): GivenOptions {
  const { subject, source, access, repeated, request, liveEnvironment } = settings;
  const accessing = [...access.engineFlags, ...flag("--as", access.actor)];
  // With --graph, a migration leaves out the changes to the cluster as a whole, so a cluster's only graph gets none.
  const isOnlyGraph = isWholeCluster(settings) && neighbours?.length === 0;
  const graph = subject.config === undefined || isOnlyGraph ? [] : flag("--graph", id);
  const ref = repeated.environment.length > 0 ? repeated.environment : repeated.git;
  const isLive = source.kind === "engine" || source.kind === "server";
  const inEnvironment =
    liveEnvironment === undefined ? undefined : ["--env", liveEnvironment, ...accessing];
  return {
    proposed: request ? explicit.proposed : [...repeated.subject, ...graph, ...repeated.project],
    accepted: source.kind === "git" && !request ? [...ref, ...accessing] : explicit.accepted,
    live: isLive ? explicit.accepted : inEnvironment,
    judging: request ? [] : repeated.judging,
  };
}

export function routeArgumentsOf(
  history: GraphHistory,
  settings: Settings,
  found?: EngineTarget,
): RouteArguments {
  const { id, path } = history;
  const { program, subject, source, access, repeated, isReplacement } = settings;
  const schema =
    subject.config === undefined
      ? ["--schema", path]
      : ["--config", subject.config, ...flag("--graph", id)];
  const explicit = {
    // A file that is named is paired only with its own earlier versions.
    proposed: [...(isReplacement ? flag("--graph", id) : schema), ...repeated.project],
    // The commands that `rewrite` prints need the engine's flags and the actor too.
    accepted: [...acceptedOptions(settings), ...access.engineFlags, ...flag("--as", access.actor)],
  };
  return {
    program,
    ...explicit,
    given: givenOptions(history, settings, explicit),
    environment: repeated.environment[1],
    queries: repeated.queries,
    location: locationOf(history, settings, found),
    actor: access.actor,
    engineFlags: access.engineFlags,
    isFromBranch: source.kind === "git",
    keepsSnapshots: source.kind === "snapshots",
  };
}
