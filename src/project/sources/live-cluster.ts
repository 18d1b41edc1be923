// Which graphs a cluster's storage holds, so that a plan sees one come or go.
import { join } from "node:path";
import { targetOfArguments } from "../../engine/index.js";
import { graphFolder, removedGraph, WORKING_TREE, type Cluster } from "../../io/index.js";
import { fileWarning } from "../../support/index.js";
import type { KnownCluster } from "../inputs/cluster-history.js";
import type { EngineSource } from "../settings/settings.js";
import { pickedFromRoot } from "../settings/source.js";

const pickedTarget = (source: EngineSource): ReturnType<typeof targetOfArguments> =>
  targetOfArguments(pickedFromRoot(source, "graph").args);

/** Only the engine knows whether a registered name stands for one graph. */
export const isOneGraph = (source: EngineSource): boolean => pickedTarget(source)?.kind === "graph";

/** Only a folder on this machine can be listed. */
export function storedCluster(source: EngineSource, cluster: Cluster, file: string): KnownCluster {
  if (isOneGraph(source)) return { warnings: [] };
  const target = pickedTarget(source);
  const root = target?.kind === "root" ? graphFolder(target.place) : undefined;
  // Some builds put the id of the graph's incarnation between its id and the ending.
  const ids = (root === undefined ? [] : (WORKING_TREE.list(join(root, "graphs")) ?? [])).flatMap(
    (name) => /^([\w-]+)\.(?:\w+\.)?omni$/.exec(name)?.[1] ?? [],
  );
  if (ids.length > 0) {
    const graphs = [...new Set(ids)].map(
      (id) => cluster.graphs.find((one) => one.id === id) ?? removedGraph(id, file),
    );
    return { earlier: { root: cluster.root, graphs }, warnings: [] };
  }
  const message = `The graphs of ${source.name} cannot be listed, so this plan would not show a graph that is removed. Plan with --git too.`;
  return { warnings: [fileWarning("graphs-not-listed", file, message)] };
}
