import { resolve } from "node:path";
import {
  readCluster,
  readFrom,
  snapshotFolder,
  type Cluster,
  type DeclaredCluster,
  type FileTree,
  type StoredQueries,
} from "../../io/index.js";
import { groupBy, InputError, listed, quote, UsageError } from "../../support/index.js";
import type { Settings, Subject } from "../settings/settings.js";

export interface SchemaFile {
  /** The id of this schema's graph in the cluster. */
  readonly id?: string;
  readonly path: string;
  /** The queries that the cluster stores for the graph. */
  readonly queries?: readonly StoredQueries[];
  /** The other graphs of its cluster. */
  readonly neighbours?: readonly SchemaFile[];
  /** Where the file was at the base, or when its cluster was last accepted. */
  readonly earlierPath?: string;
}

/** Reads the subject's cluster. Returns undefined if the subject is a single schema file. */
export async function clusterIn(
  tree: FileTree,
  { file, config }: Subject,
): Promise<DeclaredCluster | undefined> {
  return config === undefined ? undefined : readCluster(readFrom(tree, file), file);
}

export const proposedCluster = ({
  tree,
  subject,
}: Settings): Promise<DeclaredCluster | undefined> => clusterIn(tree, subject);

/** Every schema file of the subject, before `--graph` picks one. */
export const schemaFiles = (
  subject: Subject,
  cluster: Cluster | undefined,
): readonly SchemaFile[] => (cluster ? withNeighbours(cluster.graphs) : [{ path: subject.file }]);

export const withNeighbours = <T extends SchemaFile>(graphs: readonly T[]): T[] =>
  graphs.map((graph) => ({ ...graph, neighbours: graphs.filter((other) => other !== graph) }));

/** Whether the list leaves out a graph that shares its schema file with a listed graph. */
export const lacksTwin = (files: readonly SchemaFile[]): boolean =>
  files.some(({ path, neighbours = [] }) =>
    neighbours.some((twin) => twin.path === path && !files.some(({ id }) => id === twin.id)),
  );

export function pickGraph<T extends SchemaFile>(
  files: readonly T[],
  { subject, graph }: Settings,
): readonly T[] {
  if (subject.config === undefined) return files;
  const picked = files.filter(({ id }) => graph === undefined || id === graph);
  if (picked.length > 0) return picked;
  const known = listed(files.map(({ id = "" }) => quote(id)));
  throw new InputError(
    `${subject.file} has no graph${graph === undefined ? "s" : ` ${quote(graph)}`}.${known && ` It has ${known}.`}`,
  );
}

/** Throws if two schema files would share a snapshot folder, which would mix up their histories. */
export function checkSnapshotFolders(files: readonly SchemaFile[], { snapshots }: Settings): void {
  for (const [folder, group] of groupBy(files, ({ path }) => snapshotFolder(path, snapshots))) {
    if (new Set(group.map(({ path }) => resolve(path))).size === 1) continue;
    throw new UsageError(
      `${listed(group.map(({ path }) => path))} would share the snapshots in ${folder}. Leave --snapshots out, or give the files different names.`,
    );
  }
}
