// Which version of the files each part of a plan is read from.
import { basename, dirname, relative } from "node:path";
import {
  commitTree,
  repositoryOf,
  resolveRef,
  WORKING_TREE,
  type FileTree,
} from "../../io/index.js";
import { cached } from "../../support/index.js";
import type { PlanOptions, SchemaOptions } from "../options.js";
import { subjectOf } from "./schema-files.js";

export const proposedTree = cached((options: SchemaOptions): FileTree => {
  const { head } = options;
  if (head === undefined) return WORKING_TREE;
  return commitTree({ root: repositoryOf(subjectOf(options)), commit: head }, (file) => file);
});

/** Where the snapshots at `path` are read. A request that adds one has not deployed it. */
export function historyTree(options: PlanOptions, path: string): FileTree {
  const { requestBase } = options;
  if (requestBase === undefined) return WORKING_TREE;
  const root = repositoryOf(subjectOf(options));
  if (relative(root, path).startsWith("..")) return WORKING_TREE;
  const tree = commitTree({ root, commit: resolveRef(root, requestBase) }, (file) => file);
  return tree.list(dirname(path))?.includes(basename(path)) ? tree : WORKING_TREE;
}
