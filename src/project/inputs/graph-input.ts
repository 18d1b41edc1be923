import type { Release } from "../../engine/index.js";
import type { FileTree } from "../../io/index.js";
import type { RouteArguments, StoredApproval } from "../../plan/index.js";
import { UsageError, type Diagnostic, type Source } from "../../support/index.js";
import type { Accepted } from "../sources/accepted.js";
import type { GraphHistory } from "./cluster-history.js";

/** Everything needed to plan one graph, except the proposed text, which may be edited in the meantime. */
export interface GraphInput extends GraphHistory {
  readonly accepted: Accepted;
  readonly routeArguments: RouteArguments;
  /** The tree that holds the graph's proposed files. */
  readonly tree: FileTree;
  /** Whether an approval belongs to a change that was merged before. */
  readonly isSpent?: (approval: StoredApproval) => boolean;
  /** The base's approvals of changes that are merged, and that this graph does not have yet. */
  readonly undeployed?: (release: Release) => readonly StoredApproval[];
  /** The same graph after a merge with the ref. It is set if the ref has new commits since the merge base. */
  readonly merged?: {
    readonly ref: string;
    readonly input: GraphInput;
    readonly hasConflict: () => boolean;
  };
  /** The schema at the tip of the ref. It is set if the ref has new commits since the merge base. */
  readonly newer?: { readonly ref: string; readonly source: Source };
}

export function onlyOne<T>(graphs: readonly T[], subject: string): T {
  const [first] = graphs;
  if (first === undefined || graphs.length > 1)
    throw new UsageError(`${subject} takes one graph. Pick one with --graph.`);
  return first;
}

/** Adds warnings about an entire cluster to its first graph, so that they are shown once. */
export const withWarnings = (
  inputs: readonly GraphInput[],
  warnings: readonly Diagnostic[],
): GraphInput[] =>
  inputs.map(({ accepted, ...input }, index) => ({
    ...input,
    accepted:
      index > 0 ? accepted : { ...accepted, warnings: [...(accepted.warnings ?? []), ...warnings] },
  }));

/** The graph as a merge would leave it. A merge that conflicts has no result, so the branch's own files count. */
export const afterMerge = (input: GraphInput): GraphInput =>
  input.merged && !input.merged.hasConflict() ? input.merged.input : input;
