// Reads a cluster.yaml. Its paths are given from the current folder.
import { resolve } from "node:path";
import { isRemote } from "../../engine/index.js";
import { InputError, quote, type Source } from "../../support/index.js";
import { besideFile } from "../files/tree.js";
import { parseYaml, yamlEntry } from "./yaml.js";

/** A file or a folder of stored queries. */
export interface StoredQueries {
  readonly path: string;
  /** As cluster.yaml spells it. */
  readonly written: string;
  /** The one query that is registered from it, if not all are. */
  readonly name?: string;
}

export interface ClusterGraph {
  readonly id: string;
  /** Its schema file. */
  readonly path: string;
  readonly queries?: readonly StoredQueries[];
}

export interface Cluster {
  /** The folder or the address under which its graphs are stored. */
  readonly root: string;
  readonly graphs: readonly ClusterGraph[];
}

export function storageRoot(clusterFile: string, storage: string): string {
  const location = storage.replace(/^file:\/\//, "").replace(/(?<=.)\/+$/, "");
  return isRemote(location) ? location : besideFile(clusterFile, location || ".");
}

export const isSameRoot = (a: string, b: string): boolean =>
  isRemote(a) || isRemote(b) ? a === b : resolve(a) === resolve(b);

const isPath = (value: unknown): value is string => typeof value === "string" && value !== "";

/** Nothing if it is none of the three forms. */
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

export async function readCluster(source: Source, clusterFile: string): Promise<Cluster> {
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
  return { root: storageRoot(clusterFile, /^(~|null)$/.test(storage) ? "" : storage), graphs };
}
