// The graphs and files that a route works on.
import { asPath, inSyntaxOf, optimizesGraph } from "../../engine/index.js";
import { flag, PLACEHOLDERS } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import type { PlannedGraph } from "../plan.js";
import type { Engine } from "../steps/predict.js";
import type { GraphArguments } from "./actions.js";
import { graphInCluster, graphToOptimize, isDirect, newRootOf } from "./cluster.js";
import type { ClusterLocation, GraphLocation, RouteArguments } from "./route.js";

export interface RouteTarget {
  readonly routeArguments: RouteArguments;
  readonly engine: Engine;
  /** The proposed schema's file. */
  readonly schema: string;
  /** Where a rebuilt graph goes, if not beside the old one. */
  readonly newPath?: string;
  readonly hasSavedSteps?: boolean;
}

export const ROUTE_FILES = {
  export: "old.jsonl",
  converted: "new.jsonl",
  backfill: "backfill.jsonl",
  transform: "transform.mjs",
  stages: "stages",
} as const;

export function currentGraph({
  routeArguments: { location },
  engine: { release },
}: RouteTarget): GraphArguments {
  if (location.kind === "cluster")
    return graphInCluster(location, location.id ?? PLACEHOLDERS.ID, release);
  const { args } = location;
  return args ? (inSyntaxOf(release, args) ?? args) : [release.graphFlag, PLACEHOLDERS.GRAPH];
}

/** Suggests a path for a rebuilt graph. It is beside the old graph, if the old graph is named by its path. */
export function newGraphPath(target: RouteTarget): string {
  if (target.newPath !== undefined) return asPath(target.newPath);
  const [option, path = ""] = currentGraph(target);
  const isPath = option === target.engine.release.graphFlag && /[/\\]|\.omni$/.test(path);
  const stem = path.replace(/[/\\]+$/, "").replace(/\.omni$/, "");
  return isPath && /[^./\\]$/.test(stem) ? `${asPath(stem)}-new.omni` : "./new.omni";
}

export const newGraphId = ({ id }: ClusterLocation): string =>
  id === undefined ? "new" : `${id}-new`;

/** The target that a rebuild writes to. In a cluster, that is the graph in a new root, or else under a new id. */
export function rebuiltTarget(target: RouteTarget): RouteTarget {
  const { routeArguments, engine } = target;
  const { location: old } = routeArguments;
  const location: GraphLocation =
    old.kind === "cluster"
      ? (newRootOf(old, engine.release) ?? { ...old, id: newGraphId(old) })
      : { kind: "standalone", args: [engine.release.graphFlag, newGraphPath(target)] };
  return { ...target, routeArguments: { ...routeArguments, location } };
}

/** Returns the arguments for `optimize`, or undefined if the release cannot run it on the graph. */
export function optimizedGraph(target: RouteTarget): GraphArguments | undefined {
  const { location } = target.routeArguments;
  const { release } = target.engine;
  if (location.kind === "cluster")
    return graphToOptimize(location, location.id ?? PLACEHOLDERS.ID, release);
  const graph = currentGraph(target);
  return optimizesGraph(release, graph) ? graph : undefined;
}

/** The target for the commands of a route. Each command of a rebuild that names a cluster names the new root. */
export function writtenTarget(target: RouteTarget, isRebuild: boolean): RouteTarget {
  const rebuilt = rebuiltTarget(target);
  const { location } = rebuilt.routeArguments;
  return isRebuild && location.kind === "cluster" && location.isNewRoot ? rebuilt : target;
}

/** Whether a write goes through a server, which takes its actor from the token and has smaller limits. */
export const isServed = (
  action: "apply" | "load" | "optimize",
  { routeArguments: { location }, engine }: RouteTarget,
): boolean => location.kind === "cluster" && !isDirect(action, location, engine.release);

export const routeTargetOf = ({
  routeArguments,
  engine,
  schemas,
  saved,
}: Comparison & Pick<PlannedGraph, "routeArguments" | "saved">): RouteTarget => ({
  routeArguments,
  engine,
  schema: schemas.after.source.name,
  hasSavedSteps: saved?.pending !== undefined,
});

/** Only the graph itself shows which saved steps it has had, so a command that runs them must not go by a branch. */
export function againstGraph(target: RouteTarget): RouteTarget {
  const { routeArguments, hasSavedSteps } = target;
  const { isFromBranch, location, engineFlags = [], actor } = routeArguments;
  if (!hasSavedSteps || !isFromBranch || location.kind !== "standalone") return target;
  const accepted = [...currentGraph(target), ...engineFlags, ...flag("--as", actor)];
  return { ...target, routeArguments: { ...routeArguments, accepted } };
}
