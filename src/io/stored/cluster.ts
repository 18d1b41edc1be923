// Reads a cluster.yaml. The paths that it returns are relative to the current folder.
import { resolve } from "node:path";
import { isRemote } from "../../engine/index.js";
import { InputError, quote, type Source } from "../../support/index.js";
import { besideFile } from "../files/tree.js";
import { parseYaml, yamlEntry } from "./yaml.js";

/** A file or a folder of stored queries. */
export interface StoredQueries {
  readonly path: string;
  /** The path as cluster.yaml spells it. */
  readonly written: string;
  /**
   * The name of the only query that is registered from this path. It is undefined if all its queries are
   * registered.
   */
  readonly name?: string;
}

export interface ClusterGraph {
  readonly id: string;
  /** The graph's schema file. */
  readonly path: string;
  readonly queries?: readonly StoredQueries[];
}

export interface Cluster {
  /** The folder or the address under which the cluster's graphs are stored. */
  readonly root: string;
  readonly graphs: readonly ClusterGraph[];
}

export interface ClusterPolicy {
  readonly name: string;
  readonly path: string;
  /** The ids of the graphs that the policy applies to. */
  readonly graphs: readonly string[];
  readonly appliesToCluster: boolean;
}

/** A cluster as its cluster.yaml declares it. */
export interface DeclaredCluster extends Cluster {
  /** The `storage` setting as the file spells it, if the file has that setting. */
  readonly storage: string | undefined;
  readonly policies: readonly ClusterPolicy[];
  /** The whole file, with each value as text. */
  readonly document: unknown;
}

export function storageRoot(clusterFile: string, storage: string): string {
  const location = storage.replace(/^file:\/\//, "").replace(/(?<=.)\/+$/, "");
  return isRemote(location) ? location : besideFile(clusterFile, location || ".");
}

/** A removed graph's schema file is unknown. The made-up path only determines where its approvals are kept. */
export const removedGraph = (id: string, clusterFile: string): ClusterGraph => ({
  id,
  path: besideFile(clusterFile, `${id.replace(/\W/g, "_")}.pg`),
});

export const isSameRoot = (a: string, b: string): boolean =>
  isRemote(a) || isRemote(b) ? a === b : resolve(a) === resolve(b);

const isPath = (value: unknown): value is string => typeof value === "string" && value !== "";

/** Returns undefined unless `declared` is a path, a list of paths, or a map of names that each have a file. */
function storedQueries(declared: unknown, clusterFile: string): StoredQueries[] | undefined {
  const entries: [string | undefined, unknown][] =
    declared instanceof Map
      ? Array.from(declared, ([name, entry]) => [String(name), yamlEntry(entry, "file")])
      : [declared || []].flat().map((path) => [undefined, path]);
  const places = entries.flatMap(([name, written]) =>
    isPath(written) ? { path: besideFile(clusterFile, written), written, name } : [],
  );
  return places.length === entries.length ? places : undefined;
}

/** A malformed policy is not an error here, because the engine reports it. */
function policiesIn(declared: unknown, clusterFile: string): ClusterPolicy[] {
  if (!(declared instanceof Map)) return [];
  return Array.from(declared as Map<unknown, unknown>, ([name, settings]) => {
    const file = yamlEntry(settings, "file");
    const scopes = [yamlEntry(settings, "applies_to")].flat().filter(isPath);
    return {
      name: String(name),
      path: besideFile(clusterFile, isPath(file) ? file : ""),
      graphs: scopes.flatMap((one) => (one === "cluster" ? [] : one.replace(/^graph\./, ""))),
      appliesToCluster: scopes.includes("cluster"),
    };
  });
}

export async function readCluster(source: Source, clusterFile: string): Promise<DeclaredCluster> {
  const fault = (problem: string): InputError =>
    new InputError(`Cannot read ${source.name}: ${problem}.`);
  const document = await parseYaml(source);
  if (yamlEntry(document, "version") !== "1") throw fault('expected "version: 1"');
  const storage = yamlEntry(document, "storage") ?? "";
  if (typeof storage !== "string") throw fault('expected "storage" to be a path or an address');
  const declared = yamlEntry(document, "graphs") || new Map();
  if (!(declared instanceof Map)) throw fault('expected "graphs" to map each id to its settings');
  const graphs = Array.from(declared as Map<unknown, unknown>, ([id, settings]) => {
    const schema = yamlEntry(settings, "schema");
    if (!isPath(schema)) throw fault(`the graph ${quote(String(id))} names no "schema" file`);
    const queries = storedQueries(yamlEntry(settings, "queries"), clusterFile);
    if (!queries)
      throw fault(
        `the "queries" of ${quote(String(id))} must be a path, a list of paths, or names that each have a "file"`,
      );
    return { id: String(id), path: besideFile(clusterFile, schema), queries };
  });
  const written = /^(~|null|)$/.test(storage) ? undefined : storage;
  return {
    root: storageRoot(clusterFile, written ?? ""),
    storage: written,
    graphs,
    policies: policiesIn(yamlEntry(document, "policies"), clusterFile),
    document,
  };
}
