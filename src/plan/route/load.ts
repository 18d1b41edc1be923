// How a converted file is loaded into a new graph.
import type { RouteAction } from "./actions.js";
import { newGraph, newGraphPath, type RouteTarget } from "./target.js";

const LOAD_LIMIT = 32 * 1024 * 1024;

/** `bytes` is the file's size, once it is known. */
export function loadActions(target: RouteTarget, file: string, bytes?: number): RouteAction[] {
  const init = { action: "init", schema: target.schema, path: newGraphPath(target) } as const;
  const load = { action: "load", mode: "overwrite", graph: newGraph(target), file, bytes } as const;
  if (bytes === undefined || bytes <= LOAD_LIMIT) return [init, load];
  return target.engine.release.raisesLoadLimit
    ? [init, { ...load, maxBytes: Math.ceil(bytes / LOAD_LIMIT) * LOAD_LIMIT }]
    : [init, { action: "manual", task: "split-load" }];
}
