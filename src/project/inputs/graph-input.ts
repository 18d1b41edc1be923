import type { RouteArguments } from "../../plan/index.js";
import { UsageError } from "../../support/index.js";
import type { Accepted } from "../sources/accepted.js";
import type { SchemaFile } from "./schema-files.js";

/** All that one graph's plan is made from, but for the proposed text, which may be edited meanwhile. */
export interface GraphInput extends SchemaFile {
  readonly accepted: Accepted;
  readonly routeArguments: RouteArguments;
  /** The graph is gone from the cluster, and `path` is where its schema was. */
  readonly removed?: boolean;
}

export function onlyOne<T>(graphs: readonly T[], subject: string): T {
  const [first] = graphs;
  if (first === undefined || graphs.length > 1)
    throw new UsageError(`${subject} takes one graph. Pick it with --graph ID.`);
  return first;
}
