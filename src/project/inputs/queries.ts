// Finds and reads the queries of a graph.
import { basename, dirname, join, resolve } from "node:path";
import type { Release } from "../../engine/index.js";
import { readFrom, type FileTree, type StoredQueries } from "../../io/index.js";
import type { QuerySource, QuerySources, UncheckedFile } from "../../plan/index.js";
import { groupBy, InputError } from "../../support/index.js";
import type { SchemaOptions } from "../options.js";
import type { SchemaFile } from "./schema-files.js";
import { proposedTree } from "./trees.js";

const DEEPEST_FOLDER = 16;

export const isQueryFile = (name: string): boolean => name.endsWith(".gq");

/** Undefined if there is no such folder. */
function filesUnder(tree: FileTree, folder: string, depth = 0): string[] | undefined {
  const names = tree.list(folder);
  if (names && depth === DEEPEST_FOLDER)
    throw new InputError(`Cannot read ${folder}: its folders are nested too deep, or form a loop.`);
  return names?.flatMap((name) => {
    const path = join(folder, name);
    if (name.startsWith(".") || name === "node_modules") return [];
    return isQueryFile(name) ? [path] : (filesUnder(tree, path, depth + 1) ?? []);
  });
}

/** The files that `--queries` names. One that is missing is a mistake in the command. */
export function namedQueryFiles(paths: readonly string[], tree: FileTree): string[] {
  return paths.flatMap((path) => {
    const files = filesUnder(tree, path);
    if (!files && tree.list(dirname(path))?.includes(basename(path)) !== true) readFrom(tree, path);
    return files ?? [path];
  });
}

interface Wanted extends Omit<QuerySource, "source"> {
  readonly path: string;
}

function storedFiles({ path, name }: StoredQueries, tree: FileTree): Wanted[] {
  if (name !== undefined) return [{ path, isStored: true, only: [name] }];
  const names = tree.list(path)?.filter(isQueryFile);
  return (names?.map((one) => join(path, one)) ?? [path]).map((file) => ({
    path: file,
    isStored: true,
  }));
}

/** A file that is named twice is read once, for all that is wanted of it. */
function merged(wanted: readonly Wanted[]): Wanted[] {
  return Array.from(groupBy(wanted, ({ path }) => resolve(path)).values(), (same) => {
    const stored = same.filter(({ isStored }) => isStored);
    const isWhole = stored.length === 0 || stored.some(({ only }) => !only);
    return {
      ...(same[0] as Wanted),
      only: isWhole ? undefined : stored.flatMap(({ only = [] }) => only),
    };
  });
}

const outsideCluster = ({ path, written }: StoredQueries): UncheckedFile[] =>
  written.split("/").includes("..")
    ? [
        {
          file: path,
          message: `The engine refuses a path of queries that passes through "..".`,
          isStored: true,
        },
      ]
    : [];

export const defaultQueryFolder = (schemaPath: string): string =>
  join(dirname(schemaPath), "queries");

/** Nothing if there is no query file. Any that cannot be read is listed. */
export function readQueries(
  { path, queries: stored = [] }: SchemaFile,
  options: SchemaOptions,
  release: Release,
): QuerySources | undefined {
  const tree = proposedTree(options);
  const loose = options.queries
    ? namedQueryFiles(options.queries, tree)
    : stored.length > 0
      ? []
      : (filesUnder(tree, defaultQueryFolder(path)) ?? []);
  const wanted = merged([
    ...stored.flatMap((place) => storedFiles(place, tree)),
    ...loose.map((file) => ({ path: file })),
  ]);
  const files: QuerySource[] = [];
  const unread = release.metaFields ? stored.flatMap(outsideCluster) : [];
  for (const { path: file, ...facts } of wanted) {
    try {
      files.push({ source: readFrom(tree, file), ...facts });
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      unread.push({ file, message: thrown.message, isStored: facts.isStored });
    }
  }
  return files.length + unread.length > 0 ? { files, unread } : undefined;
}
