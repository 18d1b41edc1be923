import { dirname, join, posix, relative } from "node:path";
import { findBase, pathAtBase, readAtBase, readCluster, type Base } from "../../io/index.js";
import type { PlanOptions } from "../options.js";
import type { Accepted } from "../sources/accepted.js";
import { acceptedAt, acceptedFromGit, firstSchema } from "../sources/git.js";
import type { GraphInput } from "./graph-input.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { clusterPath, pickGraph, subjectOf, type SchemaFile } from "./schema-files.js";

/** Each graph's schema file at the base, from the top of the tree; nothing if the cluster is new. */
async function graphsAtBase(base: Base, config: string): Promise<Map<string, string> | undefined> {
  const path = pathAtBase(base, clusterPath(config));
  if (path === undefined) return undefined;

  return new Map(
    Array.from(await readCluster(readAtBase(base, path)), ([id, file]) => [
      id,
      posix.join(posix.dirname(path), file),
    ]),
  );
}

export async function inputsFromGit(
  files: readonly SchemaFile[],
  ref: string,
  options: PlanOptions,
): Promise<GraphInput[]> {
  const { config } = options;
  const base = findBase(dirname(subjectOf(options)), ref);
  const earlier = config === undefined ? undefined : await graphsAtBase(base, config);

  const acceptedOf = ({ id = "", path }: SchemaFile): Accepted => {
    if (!earlier) return acceptedFromGit(base, path);
    const oldPath = earlier.get(id);
    return oldPath === undefined ? firstSchema(base) : acceptedAt(base, oldPath);
  };
  const removed = [...(earlier ?? [])]
    .filter(([id]) => !files.some((file) => file.id === id))
    .map(([id, path]) => ({ id, path: relative(".", join(base.root, path)), removed: true }));
  return pickGraph([...files, ...removed], options).map((file) => ({
    ...file,
    accepted: acceptedOf(file),
    // The route is followed once the branch is merged, when the ref no longer leads to the base.
    routeArguments: routeArgumentsOf(file, { kind: "git", ref: base.commit.slice(0, 12) }, options),
  }));
}
