// The resources that the engine keeps in a cluster, and its rules for their names.
import type { Release } from "./releases.js";

/** One thing that a `cluster apply` changes. */
export interface ResourceChange {
  /** The kind of resource, such as `graph`, `schema`, `query` or `policy`. */
  readonly kind: string;
  /** The graph that a graph, a schema or a query belongs to. */
  readonly graph?: string;
  readonly name: string;
  /** `create`, `update` or `delete`. */
  readonly operation: string;
  /**
   * Whether a policy now applies to a different set of graphs. The engine reports this only if the policy's
   * file is unchanged.
   */
  readonly isRebound?: boolean;
}

/** Reads an address such as `query.library.find_book`. */
export function resourceAt(address: string): Pick<ResourceChange, "kind" | "graph" | "name"> {
  const [kind = "", first = "", ...rest] = address.split(".");
  if (kind === "query") return { kind, graph: first, name: rest.join(".") };
  const name = [first, ...rest].join(".");
  return kind === "graph" || kind === "schema" ? { kind, graph: name, name } : { kind, name };
}

/**
 * Whether a graph's update may only reflect another change. The engine lists a graph as updated whenever
 * its schema or a query changes, so a change to the graph's own settings cannot be seen then.
 */
export const followsFromOthers = (
  change: ResourceChange,
  all: readonly ResourceChange[],
): boolean =>
  change.kind === "graph" &&
  change.operation === "update" &&
  all.some((other) => other !== change && other.graph === change.graph);

/**
 * Whether every writer takes the cluster's lock, and each apply is a deployment that names its actor.
 * An earlier release locks only its `cluster` commands, and needs `cluster import` for a new root.
 */
export const hasDeployments = ({ keepsClusterLock }: Release): boolean =>
  keepsClusterLock.length > 0;

export const RESERVED_GRAPH_IDS = ["policies", "healthz", "openapi", "graphs"];

export const isServedId = (id: string): boolean =>
  /^[A-Za-z\d-]{1,64}$/.test(id) && !RESERVED_GRAPH_IDS.includes(id);
