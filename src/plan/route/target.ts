// The graphs and files that a route works on.
import {
  asPath,
  clusterGraphPath,
  inSyntaxOf,
  isRemote,
  type Release,
} from "../../engine/index.js";
import type { Comparison } from "../changes/compare.js";
import type { Engine } from "../steps/predict.js";
import type { GraphArguments } from "./actions.js";
import type { ClusterLocation, RouteArguments } from "./route.js";

export interface RouteTarget {
  readonly routeArguments: RouteArguments;
  readonly engine: Engine;
  /** The proposed schema's file. */
  readonly schema: string;
  /** Where a rebuilt graph goes, if not beside the old one. */
  readonly newPath?: string;
}

export const ROUTE_FILES = {
  export: "old.jsonl",
  converted: "new.jsonl",
  backfill: "backfill.jsonl",
  transform: "transform.mjs",
  stages: "stages",
} as const;

function directAccess(
  { root }: ClusterLocation,
  id: string,
  release: Release,
): GraphArguments | undefined {
  const isReachable = root !== undefined && (release.reachesObjectStores || !isRemote(root));
  return isReachable ? [release.graphFlag, clusterGraphPath(root, id)] : undefined;
}

/** The way by which the plan read the graph, or else its real path. */
function inCluster(cluster: ClusterLocation, id: string, release: Release): GraphArguments {
  const { server, target, profile } = cluster;
  if (profile !== undefined) return ["--profile", profile, "--graph", id];
  const direct = (server ?? target) === undefined ? directAccess(cluster, id, release) : undefined;
  if (direct) return direct;
  return release.graphFlag === "--target"
    ? ["--target", target ?? "NAME", "--graph", id]
    : ["--server", server ?? "URL", "--graph", id];
}

export function currentGraph({
  routeArguments: { location },
  engine: { release },
}: RouteTarget): GraphArguments {
  if (location.kind === "cluster") return inCluster(location, location.id ?? "ID", release);
  const { args } = location;
  return args ? (inSyntaxOf(release, args) ?? args) : [release.graphFlag, "GRAPH"];
}

/** Beside the old graph, if that is named by its path. */
export function newGraphPath(target: RouteTarget): string {
  if (target.newPath !== undefined) return asPath(target.newPath);
  const [flag, path = ""] = currentGraph(target);
  const isPath = flag === target.engine.release.graphFlag && /[/\\]|\.omni$/.test(path);
  const stem = path.replace(/[/\\]+$/, "").replace(/\.omni$/, "");
  return isPath && /[^./\\]$/.test(stem) ? `${asPath(stem)}-new.omni` : "./new.omni";
}

export const newGraphId = ({ id }: ClusterLocation): string =>
  id === undefined ? "new" : `${id}-new`;

export function newGraph(target: RouteTarget): GraphArguments {
  const { location } = target.routeArguments;
  const { release } = target.engine;
  return location.kind === "cluster"
    ? inCluster(location, newGraphId(location), release)
    : [release.graphFlag, newGraphPath(target)];
}

/** `optimize` works on storage, and takes no `--server`. */
export function storageOf(
  graph: GraphArguments,
  { routeArguments: { location } }: RouteTarget,
): GraphArguments {
  if (location.kind !== "cluster" || graph[0] !== "--server") return graph;
  return ["--cluster", location.config ?? "CLUSTER", ...graph.slice(2)];
}

export const routeTargetOf = ({
  routeArguments,
  engine,
  schemas,
}: Comparison & Pick<RouteTarget, "routeArguments">): RouteTarget => ({
  routeArguments,
  engine,
  schema: schemas.after.source.name,
});
