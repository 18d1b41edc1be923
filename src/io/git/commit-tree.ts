// Reads a commit's files as git objects, through its symbolic links and submodules. Nothing is
// checked out, and no path leads outside the repository.
import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { fileError, InputError, shellWord, unlessBadInput } from "../../support/index.js";
import { decode } from "../files/encoding.js";
import type { FileTree } from "../files/tree.js";
import { git } from "./git.js";
import { hasCommit } from "./repository.js";

export interface Revision {
  /** The top of the working tree. */
  readonly root: string;
  readonly commit: string;
}

interface Entry {
  readonly mode: string;
  readonly object: string;
}

/** Where a path leads: the innermost repository on its way, and the entry there if there is one. */
export interface TreePlace extends Revision {
  readonly path: string;
  readonly entry: Entry | undefined;
}

const FOLDER = "040000";
const LINK = "120000";
const SUBMODULE = "160000";
const MOST_LINKS = 40;

/**
 * Caches the entries of each folder. An object's id is a hash of its content, so the cache never goes stale.
 */
const folders = new Map<string, Map<string, Entry>>();

function entriesIn(root: string, object: string): Map<string, Entry> {
  let entries = folders.get(object);
  if (!entries) {
    const listing = git(root, ["ls-tree", "-z", object]).toString();
    entries = new Map(
      Array.from(listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g), (match) => {
        const [, mode = "", object = "", name = ""] = match;
        return [name, { mode, object }];
      }),
    );
    folders.set(object, entries);
  }
  return entries;
}

const contentOf = (root: string, { object }: Entry): Buffer =>
  git(root, ["cat-file", "blob", object]);

function enterSubmodule(root: string, commit: string): Revision {
  const folder = relative(".", root) || ".";
  if (!existsSync(join(root, ".git")))
    throw new InputError(
      `The submodule ${folder} is not checked out. Run: git submodule update --init ${shellWord(folder)}`,
    );
  if (!hasCommit(root, commit))
    throw new InputError(
      `The submodule ${folder} lacks the commit that the outer repository pins. Run: git -C ${shellWord(folder)} fetch origin ${commit}`,
    );
  return { root, commit };
}

/** Finds where a path leads in a commit. `path` is relative to the top of the tree. */
export function placeOf(top: Revision, path: string, links = 0): TreePlace {
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  let revision = top;
  let start = 0;
  let entry: Entry | undefined = { mode: FOLDER, object: top.commit };
  for (const [index, name] of names.entries()) {
    entry = entry?.mode === FOLDER ? entriesIn(revision.root, entry.object).get(name) : undefined;
    if (entry?.mode === SUBMODULE) {
      start = index + 1;
      revision = enterSubmodule(join(top.root, ...names.slice(0, start)), entry.object);
      entry = { mode: FOLDER, object: entry.object };
    } else if (entry?.mode === LINK) {
      const target = contentOf(revision.root, entry).toString();
      const next = posix.join(...names.slice(0, index), target, ...names.slice(index + 1));
      if (isAbsolute(target) || /^\.\.(\/|$)/.test(next) || links === MOST_LINKS)
        throw new InputError(
          `Cannot read ${path} in ${top.commit.slice(0, 7)}: a symbolic link leads out of the repository, or in a loop. Use the path of the real file instead of the link.`,
        );
      return placeOf(top, next, links + 1);
    }
  }
  const { root, commit } = revision;
  return { root, commit, path: names.slice(start).join("/"), entry };
}

function inside(root: string, file: string): string | undefined {
  const path = relative(root, file).split(sep).join("/");
  return /^\.\.(\/|$)/.test(path) || isAbsolute(path) ? undefined : path;
}

/** Like `treePath`, but returns undefined for a file that is outside the repository. */
export const pathInTree = (root: string, file: string): string | undefined =>
  unlessBadInput(() => treePath(root, file));

/**
 * A file's path from the top of the tree. Symbolic links inside the tree are not resolved, because they may
 * have pointed elsewhere in another commit.
 */
export function treePath(root: string, file: string): string {
  const whole = resolve(file);
  let path = inside(root, whole);
  // The tree itself may be reached through a link.
  const names = whole.split(sep);
  for (let count = 2; path === undefined && count <= names.length; count++) {
    const start = names.slice(0, count).join(sep);
    if (existsSync(start))
      path = inside(root, join(realpathSync.native(start), ...names.slice(count)));
  }
  if (path === undefined) throw new InputError(`${file} is outside the repository at ${root}.`);
  return path;
}

export const revisionName = ({ root, commit }: Revision, file: string): string =>
  `${commit.slice(0, 7)}:${treePath(root, file)}`;

/** `nameOf` returns the name that messages use for a file. */
export function commitTree(
  revision: Revision,
  nameOf = (file: string): string => revisionName(revision, file),
): FileTree {
  const find = (file: string): TreePlace => placeOf(revision, treePath(revision.root, file));
  return {
    read(file) {
      const { root, entry } = find(file);
      if (entry?.mode === FOLDER) throw fileError("read", nameOf(file), { code: "EISDIR" });
      return entry && decode(nameOf(file), contentOf(root, entry));
    },
    list(file) {
      const { root, entry } = find(file);
      return entry?.mode === FOLDER ? [...entriesIn(root, entry.object).keys()].sort() : undefined;
    },
  };
}

/** A commit's files under their own names, as if it were checked out. */
export const filesAt = (revision: Revision): FileTree => commitTree(revision, (file) => file);
