// Finds where a file was at the merge base, and where it is at the tip of the other branch.
import { existsSync, realpathSync } from "node:fs";
import { basename, extname, join, relative, sep } from "node:path";
import { cached, InputError, listed, unlessBadInput } from "../../support/index.js";
import { pathInTree, placeOf, treePath, type TreePlace } from "./commit-tree.js";
import { git, tryGit } from "./git.js";
import type { Base } from "./merge-base.js";

interface Departure {
  readonly from: string;
  /** Where git thinks that the file moved to. It is undefined if the file was deleted. */
  readonly to: string | undefined;
}

function departures(root: string, command: readonly string[]): Departure[] {
  const flags = ["--name-status", "-z", "--find-renames", "--diff-filter=DR", "--"];
  const output = git(root, [...command, ...flags]).toString();
  return Array.from(
    output.matchAll(/D\0([^\0]+)\0|R\d*\0([^\0]+)\0([^\0]+)\0/g),
    ([, deleted, from, to]) => ({ from: deleted ?? from ?? "", to }),
  );
}

/** The file's paths in the tree: as named, and where its links lead now. */
function spellingsOf({ root, head }: Base, file: string): string[] {
  const named = treePath(root, file);
  if (head !== undefined) {
    const place = placeOf({ root, commit: head }, named);
    return [...new Set([named, treePath(root, join(place.root, place.path))])];
  }
  const real = existsSync(file)
    ? relative(root, realpathSync.native(file)).split(sep).join("/")
    : named;
  return [...new Set([named, real])].filter((path) => !path.startsWith("../"));
}

/**
 * Finds the path that the file was moved from. `place` is its current path at the base, where it is missing.
 */
function movedFrom(place: TreePlace, head: string | undefined, file: string): string | undefined {
  const { root, commit, path } = place;
  // The commits are traced one by one, because a combined diff misses a file that was moved and then
  // rewritten.
  const history = [
    ...(head === undefined ? departures(root, ["diff", "HEAD"]) : []),
    ...departures(root, [
      "log",
      "--format=",
      "--no-show-signature",
      `${commit}..${head ?? "HEAD"}`,
    ]),
  ];
  const traced = history.reduce((current, { from, to }) => (to === current ? from : current), path);
  if (traced !== path && placeOf(place, traced).entry) return traced;

  const overall = departures(root, ["diff", commit, ...(head === undefined ? [] : [head])]);
  const origin = overall.find(({ to }) => to === path)?.from;
  if (origin !== undefined) return origin;
  const isAlike = (other: string): boolean =>
    basename(other) === basename(file) || (extname(other) === ".pg" && extname(file) !== ".yaml");
  const deleted = overall.flatMap(({ from, to }) =>
    to === undefined && isAlike(from) ? from : [],
  );
  if (deleted.length > 0)
    throw new InputError(
      `${file} is new on this branch, which also deletes ${listed(deleted)}. The file may have been moved without git detecting it. Commit the move on its own, or name the old file with --accepted.`,
    );
  if (tryGit(root, ["check-ignore", "--quiet", "--", path]).ok)
    throw new InputError(
      `Git ignores ${file}, so its history holds no accepted schema. Name another source for the accepted schema, for example with --accepted.`,
    );
  return undefined;
}

/** The path that the file had at the base, or nothing if it is new on the branch. */
export function pathAtBase(base: Base, file: string): string | undefined {
  const paths = spellingsOf(base, file);
  const unmoved = paths.find((path) => placeOf(base, path).entry);
  if (unmoved !== undefined) return relative(".", join(base.root, unmoved));
  for (const path of paths.toReversed()) {
    const place = placeOf(base, path);
    const head =
      base.head === undefined || place.root === base.root
        ? base.head
        : placeOf({ root: base.root, commit: base.head }, path).commit;
    const origin = movedFrom(place, head, file);
    if (origin !== undefined) return relative(".", join(place.root, origin));
  }
  return undefined;
}

/** Where one side has moved files since the merge base, by their paths from the top of the tree. */
export type Moves = ReadonlyMap<string, string>;

const movesUpTo = ({ root, commit }: Base, side: string | undefined): Moves =>
  new Map(
    departures(root, ["diff", commit, ...(side === undefined ? [] : [side])]).flatMap(
      ({ from, to }) => (to === undefined ? [] : [[from, to] as const]),
    ),
  );

export const movesOfBranch = cached((base: Base): Moves => movesUpTo(base, base.head));

export const movesOfTip = cached((base: Base): Moves => movesUpTo(base, base.tip));

/** A folder has moved if a file has moved out of it, and kept its path inside. */
function movedFolder(moves: Moves, folder: string): string | undefined {
  for (const [from, to] of moves) {
    const rest = from.slice(folder.length);
    if (from.startsWith(`${folder}/`) && `/${to}`.endsWith(rest)) return to.slice(0, -rest.length);
  }
  return undefined;
}

/**
 * Lists each folder at or above `path` that was moved, nearest first. Each item has the folder's old place,
 * and what `path` would be there.
 */
export function placesBefore(moves: Moves, path: string): { folder: string; path: string }[] {
  const back = new Map(Array.from(moves, ([from, to]) => [to, from]));
  const names = path.split("/");
  return names.flatMap((_, dropped) => {
    const kept = names.length - dropped;
    const folder = movedFolder(back, names.slice(0, kept).join("/"));
    return folder ? { folder, path: [folder, ...names.slice(kept)].join("/") } : [];
  });
}

function follow(base: Base, side: string, movesOf: (base: Base) => Moves, file: string): string {
  const { root, commit } = base;
  const path = side === commit ? undefined : pathInTree(root, file);
  const isThere = (at: string): boolean =>
    unlessBadInput(() => placeOf({ root, commit: at }, path ?? "").entry) !== undefined;
  if (path === undefined || isThere(side) || !isThere(commit)) return file;
  const moved = movesOf(base).get(path) ?? movedFolder(movesOf(base), path);
  return moved === undefined ? file : relative(".", join(root, moved)) || ".";
}

/** Follows a file or a folder that the other branch has moved since the merge base. */
export const followToTip = (base: Base, file: string): string =>
  follow(base, base.tip, movesOfTip, file);

/**
 * Follows a file or a folder that the branch itself has moved, if that branch is not checked out. The CI job
 * then names paths as its own checkout has them.
 */
export const followToHead = (base: Base, file: string): string =>
  base.head === undefined ? file : follow(base, base.head, movesOfBranch, file);

/** The path that the file has at the tip of the other branch, or nothing if it is not there. */
export function pathAtTip(base: Base, file: string): string | undefined {
  const { root, tip, commit } = base;
  if (tip === commit) return pathAtBase(base, file);
  const isThere = (path: string): boolean =>
    placeOf({ root, commit: tip }, treePath(root, path)).entry !== undefined;
  if (isThere(file)) return relative(".", join(root, treePath(root, file)));
  const earlier = pathAtBase(base, file);
  const followed = earlier && followToTip(base, earlier);
  return followed && isThere(followed) ? followed : undefined;
}
