// How the engine's commands reach a cluster and its graphs.
import {
  asPath,
  isRemote,
  opensGraphAt,
  storedGraphArguments,
  type Release,
} from "../../engine/index.js";
import { PLACEHOLDERS } from "../../support/index.js";
import type { GraphArguments } from "./actions.js";
import type { ClusterLocation, ClusterWay } from "./route.js";

/** From 0.14 the root is whatever `--target` names, so the folder of `cluster.yaml` is no default. */
const rootOf = ({ root, isRootAssumed }: ClusterLocation, release: Release): string | undefined =>
  isRootAssumed && release.clusterApply === "by-target" ? undefined : root;

/** The way by which the plan read the graph, or else its storage, if the release can open that. */
export function wayTo(cluster: ClusterLocation, release: Release): ClusterWay {
  if (cluster.way === "served" || cluster.way === "hosted") return cluster.way;
  const root = rootOf(cluster, release);
  return root !== undefined && opensGraphAt(release, root) ? "direct" : "served";
}

export const serverArguments = (
  { server, name, way }: ClusterLocation,
  { graphFlag }: Release,
): string[] =>
  graphFlag === "--target"
    ? ["--target", (way === "direct" ? undefined : name) ?? PLACEHOLDERS.NAME]
    : ["--server", server ?? PLACEHOLDERS.URL];

/** The arguments that name the cluster's storage as a whole. */
export function rootArguments(cluster: ClusterLocation, release: Release): string[] {
  const root = rootOf(cluster, release);
  const path =
    root === undefined ? PLACEHOLDERS.ROOT : root === PLACEHOLDERS.NEW_ROOT ? root : asPath(root);
  if (release.graphFlag !== "--target") return ["--cluster", path];
  return ["--target", (cluster.way === "direct" ? cluster.name : undefined) ?? path];
}

/**
 * Where a rebuild takes the cluster. Nothing if the engine cannot load a new root there, so that the graph
 * must get a new id instead.
 */
export function newRootOf(cluster: ClusterLocation, release: Release): ClusterLocation | undefined {
  const { id, config, others, way } = cluster;
  const old = rootOf(cluster, release)?.replace(/(?<=.)\/+$/, "");
  if (cluster.isNewRoot) return cluster;
  if (way === "hosted" || !opensGraphAt(release, old ?? "")) return undefined;
  const root =
    old === undefined
      ? PLACEHOLDERS.NEW_ROOT
      : /(^|\/)\.{1,2}$/.test(old)
        ? `${old}/storage-new`
        : `${old}-new`;
  return { kind: "cluster", id, config, others, root, way: "direct", isNewRoot: true };
}

/** Returns the arguments that name a graph of the cluster for a read or a load. */
export function graphInCluster(
  cluster: ClusterLocation,
  id: string,
  release: Release,
): GraphArguments {
  if (wayTo(cluster, release) !== "direct")
    return [...serverArguments(cluster, release), "--graph", id];
  return (cluster.name !== undefined || cluster.root === PLACEHOLDERS.NEW_ROOT) &&
    release.graphFlag === "--target"
    ? [...rootArguments(cluster, release), "--graph", id]
    : storedGraphArguments(release, cluster.root ?? "", id);
}

/** Whether a write goes to the storage itself, and not through a server. */
export function isDirect(
  action: "apply" | "load" | "optimize",
  cluster: ClusterLocation,
  release: Release,
): boolean {
  const way = wayTo(cluster, release);
  if (way !== "served") return way === "direct";
  const isServed = {
    apply: release.clusterApply !== "by-restart",
    load: true,
    optimize: release.servesOptimize,
  };
  return !isServed[action];
}

/** Returns the arguments for `optimize`, or undefined if no command can optimize the graph. */
export function graphToOptimize(
  cluster: ClusterLocation,
  id: string,
  release: Release,
): GraphArguments | undefined {
  const way = wayTo(cluster, release);
  if (way === "hosted") return undefined;
  if (!isDirect("optimize", cluster, release)) return graphInCluster(cluster, id, release);
  if (release.graphFlag !== "--target" && way === "direct")
    return graphInCluster(cluster, id, release);
  const isReachable = release.objectStores !== "nowhere" || !isRemote(cluster.root ?? "");
  return isReachable ? [...rootArguments(cluster, release), "--graph", id] : undefined;
}
