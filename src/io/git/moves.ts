// Finds where a file was at the merge base.
import { existsSync, realpathSync } from "node:fs";
import { basename, extname, join, relative, sep } from "node:path";
import { InputError, listed } from "../../support/index.js";
import { placeOf, treePath, type TreePlace } from "./commit-tree.js";
import { git, tryGit } from "./git.js";
import type { Base } from "./merge-base.js";

interface Departure {
  readonly from: string;
  /** Where git thinks that it went; nowhere if it was deleted. */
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

/** Takes the file's place at the base, where it is missing. */
function movedFrom(place: TreePlace, head: string | undefined, file: string): string | undefined {
  const { root, commit, path } = place;
  // A file moved in one commit and rewritten in the next looks like no move when taken as a whole.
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
      `${file} is new on this branch, which also deletes ${listed(deleted)}. That may be a move that git missed. Commit the move on its own, or name the old file with --accepted.`,
    );
  if (tryGit(root, ["check-ignore", "--quiet", "--", path]).ok)
    throw new InputError(
      `Git ignores ${file}, so its history holds no accepted schema. Name another source.`,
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
