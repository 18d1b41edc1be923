// What the engine keeps in a cluster, and what it asks of the names there.
import type { Release } from "./releases.js";

/** One thing that a `cluster apply` changes. */
export interface ResourceChange {
  /** Such as `graph`, `schema`, `query` or `policy`. */
  readonly kind: string;
  /** The graph that a graph, a schema or a query belongs to. */
  readonly graph?: string;
  readonly name: string;
  /** `create`, `update` or `delete`. */
  readonly operation: string;
  /** A policy applies to other graphs than before. The engine says so only if the policy's file is the same. */
  readonly isRebound?: boolean;
}

/** Reads an address such as `query.library.find_book`. */
export function resourceAt(address: string): Pick<ResourceChange, "kind" | "graph" | "name"> {
  const [kind = "", first = "", ...rest] = address.split(".");
  if (kind === "query") return { kind, graph: first, name: rest.join(".") };
  const name = [first, ...rest].join(".");
  return kind === "graph" || kind === "schema" ? { kind, graph: name, name } : { kind, name };
}

/** A graph counts as changed whenever its schema or a query does, which hides a change to its settings. */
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
