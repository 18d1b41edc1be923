// What the commands of a graph's route must name.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isRemote } from "../../engine/index.js";
import { localPath } from "../../io/index.js";
import type { ClusterLocation, GraphLocation, RouteArguments } from "../../plan/index.js";
import { flag } from "../../support/index.js";
import type { PlanOptions } from "../options.js";
import { engineFlagsOf, type AcceptedSource } from "./accepted-source.js";
import type { GraphHistory } from "./cluster-history.js";
import { clusterPath } from "./schema-files.js";

function acceptedOptions(
  from: AcceptedSource,
  options: PlanOptions,
  served: string[],
): readonly string[] {
  switch (from.kind) {
    case "snapshots":
      return flag("--snapshots", options.snapshots);
    case "file":
      return [
        "--accepted",
        /^(-$|\/dev\/(fd|stdin)|\/proc\/)/.test(from.path) ? "ACCEPTED" : from.path,
      ];
    case "git":
      return ["--git", from.ref];
    case "server":
      return served;
    case "engine":
      return [...from.args, ...engineFlagsOf(options)];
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
  from: AcceptedSource,
  options: PlanOptions,
): GraphLocation {
  const { config, graph, server, cluster, profile, target } = options;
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
    actor: options.as,
  };
}

export function routeArgumentsOf(
  history: GraphHistory,
  from: AcceptedSource,
  options: PlanOptions,
): RouteArguments {
  const { id, path } = history;
  const { config, graph } = options;
  const served = from.kind === "server" ? ["--server", withoutCredentials(from.server)] : [];
  return {
    program: options.program,
    proposed:
      config === undefined ? ["--schema", path] : ["--config", config, ...flag("--graph", id)],
    accepted: acceptedOptions(from, options, [
      ...served,
      ...(config === undefined ? flag("--graph", graph) : []),
    ]),
    queries: options.queries?.flatMap((one) => ["--queries", one]),
    location: locationOf(history, from, options),
    engineFlags: engineFlagsOf(options),
    keepsSnapshots: from.kind === "snapshots",
  };
}
