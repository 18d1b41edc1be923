import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import {
  attempt,
  codeOf,
  fileError,
  InputError,
  unlessBadInput,
  type Source,
} from "../../support/index.js";
import { readSource } from "./read.js";

/** Files as they are in the working folder, or in a commit. Paths are as a user would name them. */
export interface FileTree {
  /** Returns undefined if there is no such file. */
  read(path: string): Source | undefined;
  /** Returns the sorted names in a folder, or undefined if there is no such folder. */
  list(path: string): string[] | undefined;
}

function unlessMissing<T>(path: string, missing: readonly string[], read: () => T): T | undefined {
  try {
    return attempt("read", path, read);
  } catch (thrown) {
    if (thrown instanceof InputError && missing.includes(codeOf(thrown.cause) ?? ""))
      return undefined;
    throw thrown;
  }
}

export const WORKING_TREE: FileTree = {
  read: (path) => unlessMissing(path, ["ENOENT"], () => readSource(path)),
  list: (path) => unlessMissing(path, ["ENOENT", "ENOTDIR"], () => readdirSync(path).sort()),
};

const missingFile = (path: string): InputError => fileError("read", path, { code: "ENOENT" });

export function readFrom(tree: FileTree, path: string): Source {
  const source = tree.read(path);
  if (!source) throw missingFile(path);
  return source;
}

/** The folder that holds a file, or the nearest one above it if that is gone. */
export function folderAround(file: string): string {
  const folder = dirname(file);
  return existsSync(folder) || folder === file ? folder : folderAround(folder);
}

export const hasPath = (tree: FileTree, path: string): boolean =>
  tree.list(path) !== undefined || tree.list(dirname(path))?.includes(basename(path)) === true;

export function once<T>(read: (path: string) => T): (path: string) => T {
  const results = new Map<string, T>();
  return (path) => {
    if (!results.has(path)) results.set(path, read(path));
    return results.get(path) as T;
  };
}

/** Caches every read, so that one piece of work sees no later change to a file or a folder. */
export const readingOnce = (tree: FileTree): FileTree => ({
  read: once((path) => tree.read(path)),
  list: once((path) => tree.list(path)),
});

/** A checkout may have other line endings than git stores. */
export const plainText = (source: Source | undefined): string | undefined =>
  source?.text.replaceAll("\r\n", "\n");

/** Returns a file's text for comparing two versions, or undefined if the file is missing or cannot be read. */
export const textIn = (tree: FileTree, path: string): string | undefined =>
  plainText(unlessBadInput(() => tree.read(path)));

/** A path that is written in a file is relative to that file's folder. */
export const besideFile = (file: string, path: string): string =>
  isAbsolute(path) ? path : join(dirname(file), path);
