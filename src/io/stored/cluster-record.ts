// <snapshots>/cluster.json: the graphs and the storage that a cluster had when it was accepted.
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isRemote } from "../../engine/index.js";
import { fieldAt, isRecord, textAt } from "../../support/index.js";
import { WORKING_TREE } from "../files/tree.js";
import { besideCluster, storageRoot, type Cluster } from "./cluster.js";
import { damaged, readDocument, writeDocument } from "./document.js";

const VERSION = 1;
const REMEDY =
  'Restore it from git, or delete it and run "schema accept" with the deployed source.';

export const clusterRecordPath = (clusterFile: string, snapshots?: string): string =>
  join(snapshots ?? join(dirname(clusterFile), "snapshots"), "cluster.json");

/** Paths are kept from the cluster's folder, and given from the current one. */
export function readClusterRecord(
  path: string,
  clusterFile: string,
  tree = WORKING_TREE,
): Cluster | undefined {
  const source = tree.read(path);
  if (!source) return undefined;
  const document = readDocument(source, VERSION, REMEDY);
  const storage = textAt(document, "storage");
  const graphs = fieldAt(document, "graphs");
  if (storage === undefined || !isRecord(graphs))
    throw damaged(source, 'expected "storage" and "graphs"', REMEDY);
  return {
    root: storageRoot(clusterFile, storage),
    graphs: Object.entries(graphs).map(([id, file]) => ({
      id,
      path: besideCluster(clusterFile, String(file)),
    })),
  };
}

export function writeClusterRecord(path: string, clusterFile: string, cluster: Cluster): void {
  const portable = (file: string): string =>
    isAbsolute(file) && !isAbsolute(clusterFile)
      ? file
      : relative(dirname(clusterFile), file).split(sep).join("/") || ".";
  writeDocument(path, VERSION, {
    storage: isRemote(cluster.root) ? cluster.root : portable(cluster.root),
    graphs: Object.fromEntries(cluster.graphs.map(({ id, path }) => [id, portable(path)])),
  });
}
