import { basename, join, resolve } from "node:path";
import {
  readCluster,
  readFrom,
  snapshotFolder,
  type Cluster,
  type StoredQueries,
} from "../../io/index.js";
import { groupBy, InputError, listed, quote, UsageError } from "../../support/index.js";
import type { SchemaOptions } from "../options.js";
import { proposedTree } from "./trees.js";

export interface SchemaFile {
  /** Its graph's id in the cluster. */
  readonly id?: string;
  readonly path: string;
  /** What the cluster stores for it. */
  readonly queries?: readonly StoredQueries[];
}

export const CLUSTER_FILE = "cluster.yaml";

export const clusterPath = (config: string): string =>
  basename(config) === CLUSTER_FILE ? config : join(config, CLUSTER_FILE);

/** The file that the options name: a schema, or a cluster's configuration. */
export function subjectOf({ schema, config }: SchemaOptions): string {
  if (config !== undefined) return clusterPath(config);
  if (schema === undefined)
    throw new UsageError(
      "Name the proposed schema with --schema FILE, or a cluster with --config DIR.",
    );
  return schema;
}

/** Nothing if the options name one schema file. */
export async function proposedCluster(options: SchemaOptions): Promise<Cluster | undefined> {
  if (options.config === undefined) return undefined;
  const file = clusterPath(options.config);
  return readCluster(readFrom(proposedTree(options), file), file);
}

/** Every schema file that the options name, before `--graph` picks one. */
export const schemaFiles = (
  options: SchemaOptions,
  cluster: Cluster | undefined,
): readonly SchemaFile[] => cluster?.graphs ?? [{ path: subjectOf(options) }];

export function pickGraph<T extends SchemaFile>(
  files: readonly T[],
  { config, graph }: SchemaOptions,
): readonly T[] {
  if (config === undefined) return files;
  const picked = files.filter(({ id }) => graph === undefined || id === graph);
  if (picked.length > 0) return picked;
  const known = listed(files.map(({ id = "" }) => quote(id)));
  throw new InputError(
    `${clusterPath(config)} has no graph${graph === undefined ? "s" : ` ${quote(graph)}`}.${known && ` It has ${known}.`}`,
  );
}

/** One graph's history must never stand in for another's. */
export function checkSnapshotFolders(
  files: readonly SchemaFile[],
  { snapshots }: SchemaOptions,
): void {
  for (const [folder, group] of groupBy(files, ({ path }) => snapshotFolder(path, snapshots))) {
    if (new Set(group.map(({ path }) => resolve(path))).size === 1) continue;
    throw new UsageError(
      `${listed(group.map(({ path }) => path))} would share the snapshots in ${folder}. Leave --snapshots out, or give the files different names.`,
    );
  }
}
