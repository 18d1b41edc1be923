// Warns about cluster settings that the engine applies without an error, but that cause problems on a
// server.
import { isServedId, RESERVED_GRAPH_IDS, type Release } from "../../engine/index.js";
import type { DeclaredCluster } from "../../io/index.js";
import { fileWarning, listed, quote, type Diagnostic } from "../../support/index.js";
import type { Settings } from "../settings/settings.js";
import type { GraphHistory } from "./cluster-history.js";

export function clusterWarnings(
  { id = "", hadPolicies }: Pick<GraphHistory, "id" | "hadPolicies">,
  { graphs, policies }: DeclaredCluster,
  { subject: { file } }: Settings,
  { hidesUnboundGraphs }: Release,
): Diagnostic[] {
  if (!graphs.some((graph) => graph.id === id)) return [];
  const bound = new Set(policies.flatMap((policy) => policy.graphs));
  const effect = hidesUnboundGraphs ? "no token can read it" : "any token can read it";
  const isLastGone = policies.length === 0 && hadPolicies === true;
  const cause = isLastGone
    ? "since the cluster's last policy is removed"
    : "although other graphs have one";
  const unbound = `No policy applies to the graph ${quote(id)}, ${cause}, so ${effect}. Add the graph's id to the "applies_to" of a policy.`;
  const unserved = `A server will not serve the graph ${quote(id)}. An id must be 1 to 64 letters, digits or hyphens, and must not be ${listed(RESERVED_GRAPH_IDS, "or")}.`;
  return [
    ...(isLastGone || (bound.size > 0 && !bound.has(id))
      ? [fileWarning("graph-without-policy", file, unbound)]
      : []),
    ...(isServedId(id) ? [] : [fileWarning("graph-not-served", file, unserved)]),
  ];
}
