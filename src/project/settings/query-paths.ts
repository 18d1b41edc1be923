// Finds the paths of the queries from the flags, the project file and the cluster beside the schema.
import { dirname, join, resolve } from "node:path";
import {
  hasPath,
  readingOnce,
  plainText,
  readCluster,
  textIn,
  WORKING_TREE,
  type FileTree,
} from "../../io/index.js";
import { ignoreBadInput, unlessBadInput } from "../../support/index.js";
import type { Context } from "./context.js";
import { isQueryFile } from "./flags.js";
import { queryPathsOf } from "./governing.js";
import { isSamePath } from "./pairing.js";
import { clusterPath, type QueryPaths } from "./settings.js";

const queryFilesIn = (tree: FileTree, folder: string): string[] =>
  (unlessBadInput(() => tree.list(folder)) ?? [])
    .filter((name) => isQueryFile(name) && !name.startsWith("."))
    .map((name) => join(folder, name));

/** A shell expands `q/*.gq` in the checkout, while the merge may hold more files there, or fewer. */
function pathsInMerge(paths: readonly string[], { tree, follow }: Context): QueryPaths {
  const checkout = readingOnce(WORKING_TREE);
  const isExpanded = (path: string): boolean => isQueryFile(path) && hasPath(checkout, path);
  const files = paths.filter(isExpanded);
  const named = new Set(files.map((file) => resolve(file)));
  const whole = [...new Set(files.map(dirname))].filter((folder) =>
    queryFilesIn(checkout, folder).every((file) => named.has(resolve(file))),
  );
  return {
    named: paths.filter((path) => !isExpanded(path)).map(follow),
    optional: [
      ...files.map(follow),
      ...whole.flatMap((folder) => queryFilesIn(tree, follow(folder))),
    ],
    takesDefaults: false,
  };
}

async function registeredBeside({
  tree,
  governed: { subject },
}: Context): Promise<QueryPaths["registered"]> {
  const file = clusterPath(dirname(subject.file));
  const source = subject.config === undefined && unlessBadInput(() => tree.read(file));
  const graphs = source
    ? (await readCluster(source, file).catch(ignoreBadInput))?.graphs
    : undefined;
  const own = graphs?.filter(({ path }) => isSamePath(path, subject.file)) ?? [];
  if (!graphs || own.length === 0) return undefined;
  const others = graphs.filter((graph) => !own.includes(graph));
  return {
    own: own.flatMap(({ queries = [] }) => queries),
    others: others.flatMap(({ queries = [] }) => queries),
  };
}

export async function queryPaths(context: Context): Promise<QueryPaths> {
  const { flags, tree, governed } = context;
  if (!flags.queries) return { ...governed.queries, registered: await registeredBeside(context) };
  return tree === WORKING_TREE ? queryPathsOf(flags.queries) : pathsInMerge(flags.queries, context);
}

/** The paths that a printed command must name. The branch's own project file may not have them yet. */
export function repeatedQueries({ flags, branch, governed: { own } }: Context): readonly string[] {
  if (flags.queries || !branch || !own.file || !own.source) return flags.queries ?? [];
  const isSame = textIn(branch.tree, own.file) === plainText(own.source);
  return isSame
    ? []
    : (own.queries ?? []).filter((path) => unlessBadInput(() => hasPath(branch.tree, path)));
}
