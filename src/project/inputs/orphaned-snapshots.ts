// Until `accept` has recorded a cluster's graphs, the only sign of a removed graph is the snapshot folder
// that it leaves behind.
import { dirname, resolve } from "node:path";
import { firstRelease } from "../../engine/index.js";
import { snapshotFolder, snapshotFoldersIn } from "../../io/index.js";
import { fileWarning, type Diagnostic } from "../../support/index.js";
import type { Settings } from "../settings/settings.js";
import type { SchemaFile } from "./schema-files.js";

const MESSAGE = `These snapshots belong to no graph in cluster.yaml. If you removed a graph, engine ${firstRelease(({ deletesRemovedGraphs }) => deletesRemovedGraphs)} and later delete its data. Only a plan with --git shows and checks that removal. Delete this folder once the removal is deployed.`;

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
