// Until `accept` has recorded a cluster's graphs, a removed one shows only by the folder it leaves.
import { dirname, resolve } from "node:path";
import { firstRelease } from "../../engine/index.js";
import { snapshotFolder, snapshotFoldersIn } from "../../io/index.js";
import { fileWarning, type Diagnostic } from "../../support/index.js";
import type { Settings } from "../settings/settings.js";
import type { SchemaFile } from "./schema-files.js";

const MESSAGE = `These snapshots belong to no graph in cluster.yaml. If one was removed, from ${firstRelease(({ deletesRemovedGraphs }) => deletesRemovedGraphs)} that deletes its data, which only a plan with --git shows and gates. Delete the folder once that is done.`;

export function orphanWarnings(
  files: readonly SchemaFile[],
  { graph, snapshots }: Settings,
): Diagnostic[] {
  if (graph !== undefined) return [];
  const folders = files.map(({ path }) => snapshotFolder(path, snapshots));
  const used = new Set(folders.map((folder) => resolve(folder)));
  return [...new Set(folders.map(dirname))]
    .flatMap(snapshotFoldersIn)
    .filter((folder) => !used.has(resolve(folder)))
    .map((folder) => fileWarning("orphaned-snapshots", folder, MESSAGE));
}
