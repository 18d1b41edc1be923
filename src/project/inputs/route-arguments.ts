// What the commands of a graph's route must name.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isRemote } from "../../engine/index.js";
import { localPath } from "../../io/index.js";
import type { ClusterLocation, GraphLocation, RouteArguments } from "../../plan/index.js";
import { flag } from "../../support/index.js";
import { clusterPath, type Settings } from "../settings/settings.js";
import type { GraphHistory } from "./cluster-history.js";

function acceptedOptions({
  source,
  subject,
  graph,
  snapshots,
  access,
  repeated,
}: Settings): readonly string[] {
  // The route is followed once the branch is merged, when the ref no longer leads to the base.
  if (source.kind === "git") return ["--git", source.base.commit.slice(0, 12)];
  // Only the environment's name brings its token along.
  if (repeated.environment.length > 0) return [...repeated.environment, ...access.engineFlags];
  switch (source.kind) {
    case "snapshots":
      return flag("--snapshots", snapshots);
    case "file":
      return [
        "--accepted",
        /^(-$|\/dev\/(fd|stdin)|\/proc\/)/.test(source.path) ? "ACCEPTED" : source.path,
      ];
    case "server":
      return [
        ...["--server", withoutCredentials(source.server)],
        ...(subject.config === undefined ? flag("--graph", graph) : []),
      ];
    case "engine":
      return [...source.args, ...access.engineFlags];
  }
}

/** A password in a URL must not reach a comment. */
const withoutCredentials = (url: string): string =>
  url.replace(/\/\/[^/]*@/, "//").replace(/[?#].*/, "");

/** A graph's path can show that a cluster keeps it. */
function clusterAround(path: string): Pick<ClusterLocation, "id" | "root" | "config"> | undefined {
  const local = localPath(path);
  const real = isRemote(path) || !existsSync(local) ? undefined : realpathSync(local);
  if (real === undefined || basename(dirname(real)) !== "graphs") return undefined;
  const root = relative(".", dirname(dirname(real))) || ".";
  const config = existsSync(clusterPath(root)) ? root : undefined;
  const isCluster = config !== undefined || existsSync(join(root, "__cluster"));
  return isCluster ? { id: basename(real, ".omni"), root, config } : undefined;
}

export function locationOf(
  { id, root }: Pick<GraphHistory, "id" | "root">,
  { source: from, subject: { config }, graph, access }: Settings,
): GraphLocation {
  const { server, cluster, profile, target } = access.scope;
  const args = from.kind === "engine" ? from.args : undefined;
  const around = from.kind === "engine" ? clusterAround(from.name) : undefined;
  if ((config ?? server ?? cluster ?? graph ?? around) === undefined)
    return { kind: "standalone", args };
  const isServed = args?.includes("--graph") ?? false;
  const path =
    from.kind === "engine" && !isServed
      ? /^(.*)\/graphs\/[^/]+\.omni\/?$/.exec(from.name)?.[1]
      : undefined;
  return {
    kind: "cluster",
    id: id ?? graph ?? around?.id,
    config: config === undefined ? around?.config : dirname(clusterPath(config)),
    root: around?.root ?? path ?? root,
    server: server && withoutCredentials(server),
    target: isServed ? target : undefined,
    profile: isServed && (server ?? target) === undefined ? profile : undefined,
    actor: access.actor,
  };
}

export function routeArgumentsOf(history: GraphHistory, settings: Settings): RouteArguments {
  const { id, path } = history;
  const { program, subject, source, access, repeated, isReplacement } = settings;
  const schema =
    subject.config === undefined
      ? ["--schema", path]
      : ["--config", subject.config, ...flag("--graph", id)];
  return {
    program,
    // A file that is named is paired only with its own earlier versions.
    proposed: [...(isReplacement ? flag("--graph", id) : schema), ...repeated.project],
    accepted: acceptedOptions(settings),
    queries: repeated.queries,
    location: locationOf(history, settings),
    engineFlags: access.engineFlags,
    keepsSnapshots: source.kind === "snapshots",
  };
}
