// Pairs a cluster's graphs with those that it had.
import { isSameRoot, type Cluster } from "../../io/index.js";
import type { Removal } from "../../plan/index.js";
import type { SchemaFile } from "./schema-files.js";

export interface GraphHistory extends SchemaFile {
  /** Where its schema file was, if the graph was there. */
  readonly earlierPath?: string;
  readonly removal?: Removal;
  /** The root of the storage that holds its data now. */
  readonly root?: string;
}

/** Graphs are paired by id, since that decides which data a schema is applied to. */
export function graphHistories(cluster: Cluster, earlier: Cluster | undefined): GraphHistory[] {
  if (!earlier) return cluster.graphs.map((graph) => ({ ...graph, root: cluster.root }));
  const earlierPaths = new Map(earlier.graphs.map(({ id, path }) => [id, path]));
  const move = isSameRoot(earlier.root, cluster.root)
    ? undefined
    : ({ kind: "storage", from: earlier.root, to: cluster.root } as const);
  const kept = cluster.graphs.map((graph) => {
    const earlierPath = earlierPaths.get(graph.id);
    earlierPaths.delete(graph.id);
    return earlierPath === undefined ? graph : { ...graph, earlierPath, removal: move };
  });
  const removed = Array.from(earlierPaths, ([id, path]) => ({
    id,
    path,
    earlierPath: path,
    removal: { kind: "graph" } as const,
  }));
  return [...kept, ...removed].map((graph) => ({ ...graph, root: earlier.root }));
}
