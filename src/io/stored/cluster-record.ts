// <snapshots>/cluster.json: the graphs, stored queries and storage that a cluster had when it was accepted.
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isRemote } from "../../engine/index.js";
import { fieldAt, isRecord, textAt } from "../../support/index.js";
import { besideFile, WORKING_TREE } from "../files/tree.js";
import { storageRoot, type Cluster } from "./cluster.js";
import { damaged, readDocument, writeDocument } from "./document.js";

const VERSION = 1;
const REMEDY =
  'Restore it from git, or delete it and run "schema accept" with the deployed source.';

export interface RecordedCluster extends Cluster {
  /** The names of each graph's stored queries. A record need not have them. */
  readonly queryNames: ReadonlyMap<string, readonly string[]>;
}

export const clusterRecordPath = (clusterFile: string, snapshots?: string): string =>
  join(snapshots ?? join(dirname(clusterFile), "snapshots"), "cluster.json");

/** Paths are stored relative to the cluster's folder, and returned relative to the current folder. */
export function readClusterRecord(
  path: string,
  clusterFile: string,
  tree = WORKING_TREE,
): RecordedCluster | undefined {
  const source = tree.read(path);
  if (!source) return undefined;
  const document = readDocument(source, VERSION, REMEDY);
  const storage = textAt(document, "storage");
  const graphs = fieldAt(document, "graphs");
  if (storage === undefined || !isRecord(graphs))
    throw damaged(source, 'expected "storage" and "graphs"', REMEDY);
  const queries = fieldAt(document, "queries") ?? {};
  if (!isRecord(queries) || !Object.values(queries).every(Array.isArray))
    throw damaged(source, 'expected "queries" to give each graph a list of names', REMEDY);
  return {
    queryNames: new Map(
      Object.entries(queries).map(([id, names]) => [id, (names as unknown[]).map(String)]),
    ),
    root: storageRoot(clusterFile, storage),
    graphs: Object.entries(graphs).map(([id, file]) => ({
      id,
      path: besideFile(clusterFile, String(file)),
    })),
  };
}

export function writeClusterRecord(
  path: string,
  clusterFile: string,
  cluster: RecordedCluster,
): void {
  const queries = [...cluster.queryNames].filter(([, names]) => names.length > 0);
  const portable = (file: string): string =>
    isAbsolute(file) && !isAbsolute(clusterFile)
      ? file
      : relative(dirname(clusterFile), file).split(sep).join("/") || ".";
  writeDocument(path, VERSION, {
    storage: isRemote(cluster.root) ? cluster.root : portable(cluster.root),
    graphs: Object.fromEntries(cluster.graphs.map(({ id, path }) => [id, portable(path)])),
    ...(queries.length > 0 && { queries: Object.fromEntries(queries) }),
  });
}
