// Finds and reads the queries of a graph.
import { dirname, join, resolve } from "node:path";
import type { Release } from "../../engine/index.js";
import {
  hasPath,
  readingOnce,
  readFrom,
  type FileTree,
  type StoredQueries,
} from "../../io/index.js";
import { parseQueries } from "../../language/index.js";
import type { QuerySource, QuerySources, UncheckedFile } from "../../plan/index.js";
import { groupBy, InputError, unlessBadInput } from "../../support/index.js";
import { isQueryFile } from "../settings/flags.js";
import type { QueryPaths, Settings } from "../settings/settings.js";
import type { GraphHistory } from "./cluster-history.js";

const DEEPEST_FOLDER = 16;

/** Lists the query files under a folder. Returns undefined if there is no such folder. */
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

const filesAt = (tree: FileTree, path: string): string[] =>
  filesUnder(tree, path) ?? (hasPath(tree, path) ? [path] : []);

/** Throws if a path that the user named does not exist. */
function checkPaths(paths: readonly string[], tree: FileTree): void {
  for (const path of paths) if (!hasPath(tree, path)) readFrom(tree, path);
}

export function namedQueryFiles(paths: readonly string[], files: FileTree): string[] {
  const tree = readingOnce(files);
  checkPaths(paths, tree);
  return paths.flatMap((path) => filesAt(tree, path));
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

/** Merges entries for the same file, so that the file is read once for all the queries wanted from it. */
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
          message: `The engine refuses a query path that contains "..".`,
          isStored: true,
        },
      ]
    : [];

/** The `.gq` files beside a schema, and in the folder `queries` there. `b.gq` belongs to `b.pg`, if there is one. */
function filesBeside(schema: string, tree: FileTree): string[] {
  const folder = dirname(schema);
  const names = tree.list(folder) ?? [];
  const isOwn = (name: string): boolean => {
    const namesake = name.replace(/gq$/, "pg");
    return !names.includes(namesake) || resolve(folder, namesake) === resolve(schema);
  };
  return [
    ...(filesUnder(tree, join(folder, "queries")) ?? []),
    ...names
      .filter((name) => isQueryFile(name) && !name.startsWith(".") && isOwn(name))
      .map((name) => join(folder, name)),
  ];
}

/**
 * Finds the query files to use by default. In a cluster, a graph skips files that another graph registers,
 * and files that may belong to another graph's schema.
 */
function defaultFiles(
  { path, earlierPath, neighbours = [] }: GraphHistory,
  tree: FileTree,
  registered: QueryPaths["registered"],
): string[] {
  // A schema that has moved may have left its queries behind.
  const hasMoved = earlierPath !== undefined && !hasPath(tree, earlierPath);
  const beside = [...filesBeside(path, tree), ...(hasMoved ? filesBeside(earlierPath, tree) : [])];
  if (beside.length === 0) return [];
  const pathsOf = (places: readonly StoredQueries[] = []): string[] =>
    places.flatMap((place) => storedFiles(place, tree).map((file) => file.path));
  const own = pathsOf(registered?.own);
  const foreign = pathsOf(registered?.others).filter((file) => !own.includes(file));
  const others = neighbours.flatMap((other) => [
    ...pathsOf(other.queries),
    ...(resolve(other.path) === resolve(path) ? [] : filesBeside(other.path, tree)),
  ]);
  const taken = new Set([...others, ...foreign].map((file) => resolve(file)));
  return beside.filter((file) => !taken.has(resolve(file)));
}

export interface StoredNames {
  readonly names: readonly string[];
  /** The files that cannot be read or parsed, and so may hold more queries. */
  readonly unread: readonly string[];
}

export function storedQueryNames(
  stored: readonly StoredQueries[],
  tree: FileTree,
  release: Release,
): StoredNames {
  const files = merged(stored.flatMap((place) => storedFiles(place, tree))).map(
    ({ path, only }) => {
      const source = unlessBadInput(() => tree.read(path));
      const parsed = source && parseQueries(source, release);
      const names = only ?? parsed?.queries.map(({ name }) => name.text) ?? [];
      return { names, unread: only || (parsed && !parsed.fault) ? [] : [path] };
    },
  );
  return {
    names: files.flatMap(({ names }) => names),
    unread: files.flatMap(({ unread }) => unread),
  };
}

const conflicting = (file: string, ref: string): UncheckedFile => ({
  file,
  message: `This file conflicts with ${ref}, so only the branch's own version is checked. Merge ${ref}, and plan again.`,
});

/**
 * Reads a graph's queries, and lists the files that cannot be read. Returns undefined if there is no query
 * file and the graph had no stored queries before.
 */
export function readQueries(
  graph: GraphHistory & { readonly tree: FileTree },
  settings: Pick<Settings, "queries" | "tree" | "subject" | "branch">,
  release: Release,
): QuerySources | undefined {
  const { queries: stored = [] } = graph;
  const tree = readingOnce(graph.tree);
  const { named, optional, takesDefaults, registered } = settings.queries;
  checkPaths(named, settings.tree === graph.tree ? tree : readingOnce(settings.tree));
  const loose = [
    ...[...named, ...optional].flatMap((path) => filesAt(tree, path)),
    ...(takesDefaults && stored.length === 0 ? defaultFiles(graph, tree, registered) : []),
  ];
  const wanted = merged([
    ...stored.flatMap((place) => storedFiles(place, tree)),
    ...loose.map((file) => ({ path: file })),
  ]);
  const files: QuerySource[] = [];
  const unread = release.pathsLeaveCluster ? [] : stored.flatMap(outsideCluster);
  for (const { path: file, ...facts } of wanted) {
    try {
      files.push({ source: readFrom(tree, file), ...facts });
      if (settings.branch?.hasConflict(file)) unread.push(conflicting(file, settings.branch.ref));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      const isMissing = unlessBadInput(() => hasPath(tree, file)) === false;
      unread.push({ file, message: thrown.message, isStored: facts.isStored, isMissing });
    }
  }
  const names = graph.storedBefore?.(release) ?? [];
  const storedBefore = { file: settings.subject.file, names };
  return files.length + unread.length + names.length > 0
    ? { files, unread, storedBefore }
    : undefined;
}
