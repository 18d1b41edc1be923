// Pairs a cluster's proposed graphs with the graphs that it had before.
import type { EngineTarget, Release } from "../../engine/index.js";
import { isSameRoot, type Cluster } from "../../io/index.js";
import type { Removal } from "../../plan/index.js";
import type { Diagnostic } from "../../support/index.js";
import { withNeighbours, type SchemaFile } from "./schema-files.js";

/** Returns the names of a graph's stored queries, or undefined if they are not known. */
type QueryNames = (release: Release) => readonly string[] | undefined;

export interface EarlierCluster extends Cluster {
  readonly queryNames?: (id: string) => QueryNames;
  /** The cluster's policies, or undefined if the source does not show them. */
  readonly policies?: readonly { readonly name: string }[];
}

/** What a source knows of the cluster as it was, or why it cannot tell. */
export interface KnownCluster {
  readonly earlier?: EarlierCluster;
  /** What the source's registered name stands for. */
  readonly target?: EngineTarget;
  /** The source is a live cluster, whose graphs cannot be listed. */
  readonly isUnlisted?: boolean;
  readonly warnings: readonly Diagnostic[];
}

export interface GraphHistory extends SchemaFile {
  /** The queries that the cluster stored for this graph before. */
  readonly storedBefore?: QueryNames;
  /**
   * Why the graph loses all its data. For a graph removed from its cluster, `path` is where its schema was.
   */
  readonly removal?: Removal;
  /** The root of the storage that holds the graph's data now. */
  readonly root?: string;
  /** True if the graph's cluster is known to have had a policy before. */
  readonly hadPolicies?: boolean;
  /** The live cluster may have graphs that no plan shows. */
  readonly isUnlisted?: boolean;
}

/** Graphs are paired by id, since that decides which data a schema is applied to. */
export function graphHistories(
  cluster: Cluster,
  earlier: EarlierCluster | undefined,
): GraphHistory[] {
  const graphs = withNeighbours(cluster.graphs);
  if (!earlier) return graphs.map((graph) => ({ ...graph, root: cluster.root }));
  const earlierPaths = new Map(earlier.graphs.map(({ id, path }) => [id, path]));
  const move = isSameRoot(earlier.root, cluster.root)
    ? undefined
    : ({ kind: "storage", from: earlier.root, to: cluster.root } as const);
  const kept = graphs.map((graph) => {
    const earlierPath = earlierPaths.get(graph.id);
    earlierPaths.delete(graph.id);
    const storedBefore = earlier.queryNames?.(graph.id);
    return earlierPath === undefined
      ? graph
      : { ...graph, earlierPath, storedBefore, removal: move };
  });
  const removed = Array.from(earlierPaths, ([id, path]) => ({
    id,
    path,
    earlierPath: path,
    removal: { kind: "graph" } as const,
  }));
  const hadPolicies = Boolean(earlier.policies?.length);
  return [...kept, ...removed].map((graph) => ({ ...graph, root: earlier.root, hadPolicies }));
}
