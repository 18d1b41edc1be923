// The graphs and files that a route works on.
import { asPath, inSyntaxOf } from "../../engine/index.js";
import type { Comparison } from "../changes/compare.js";
import type { Engine } from "../steps/predict.js";
import type { GraphArguments } from "./actions.js";
import type { RouteArguments } from "./route.js";

export interface RouteTarget {
  readonly routeArguments: RouteArguments;
  readonly engine: Engine;
  /** The proposed schema's file. */
  readonly schema: string;
}

export const ROUTE_FILES = {
  export: "old.jsonl",
  converted: "new.jsonl",
  backfill: "backfill.jsonl",
  transform: "transform.mjs",
  stages: "stages",
} as const;

export function currentGraph({ routeArguments, engine: { release } }: RouteTarget): GraphArguments {
  const { graph = [] } = routeArguments;
  const id = graph.indexOf("--graph");
  const known = graph.length > 0 && id !== 0 ? inSyntaxOf(release, graph) : undefined;
  return known ?? [release.graphFlag, "GRAPH", ...(id < 0 ? [] : graph.slice(id, id + 2))];
}

/** Beside the old graph, if that is named by its path. */
export function newGraphPath(target: RouteTarget): string {
  const [flag, path = ""] = currentGraph(target);
  const isPath = flag === target.engine.release.graphFlag && /[/\\]|\.omni$/.test(path);
  const stem = path.replace(/[/\\]+$/, "").replace(/\.omni$/, "");
  return isPath && /[^./\\]$/.test(stem) ? `${asPath(stem)}-new.omni` : "./new.omni";
}

export const newGraph = (target: RouteTarget): GraphArguments => [
  target.engine.release.graphFlag,
  newGraphPath(target),
];

export const routeTargetOf = ({
  routeArguments,
  engine,
  schemas,
}: Comparison & Pick<RouteTarget, "routeArguments">): RouteTarget => ({
  routeArguments,
  engine,
  schema: schemas.after.source.name,
});
