// Finds and reads a working file as it was at the merge base.
import { realpathSync } from "node:fs";
import { basename, dirname, extname, join, relative, sep } from "node:path";
import { attempt, InputError, listed, type Source } from "../../support/index.js";
import { decode } from "../files/encoding.js";
import { git, tryGit } from "./git.js";
import type { Base } from "./merge-base.js";

export const revisionName = ({ commit }: Base, path: string): string =>
  `${commit.slice(0, 7)}:${path}`;

/** A file's paths from the top of the tree: as named, and where a symbolic link leads. */
function treePaths({ root }: Base, file: string): string[] {
  const paths = attempt("read", file, () => [
    join(realpathSync.native(dirname(file)), basename(file)),
    realpathSync.native(file),
  ]);
  const inTree = paths
    .map((path) => relative(realpathSync.native(root), path).split(sep).join("/"))
    .filter((path) => !path.startsWith("../"));
  return [...new Set(inTree)];
}

function existsAt({ root, commit }: Base, path: string): boolean {
  return git(root, ["--literal-pathspecs", "ls-tree", "-z", commit, "--", path]).length > 0;
}

export function readAtBase(base: Base, path: string): Source {
  const name = revisionName(base, path);
  const answer = git(
    base.root,
    ["cat-file", "--batch", "--follow-symlinks"],
    `${base.commit}:${path}\n`,
  );
  const start = answer.indexOf("\n") + 1;
  const size = /^[\da-f]+ blob (\d+)\n$/.exec(answer.toString("utf8", 0, start))?.[1];
  if (size === undefined)
    throw new InputError(
      `Cannot read ${name}: that commit has no such file. Pass the accepted schema with --accepted.`,
    );
  return decode(name, answer.subarray(start, start + Number(size)));
}

interface Departure {
  readonly from: string;
  /** Where git thinks that it went; nowhere if it was deleted. */
  readonly to: string | undefined;
}

function departures({ root }: Base, command: readonly string[]): Departure[] {
  const output = git(root, [
    ...command,
    "--name-status",
    "-z",
    "--find-renames",
    "--diff-filter=DR",
    "--",
  ]).toString();
  return Array.from(
    output.matchAll(/D\0([^\0]+)\0|R\d*\0([^\0]+)\0([^\0]+)\0/g),
    ([, deleted, from, to]) => ({ from: deleted ?? from ?? "", to }),
  );
}

/** The file's path at the base, or nothing if it is new on the branch. */
export function pathAtBase(base: Base, file: string): string | undefined {
  const paths = treePaths(base, file);
  const unmoved = paths.find((path) => existsAt(base, path));
  if (unmoved !== undefined) return unmoved;

  // A file moved in one commit and rewritten in the next looks like no move when taken as a whole.
  const history = [
    ...departures(base, ["diff", "HEAD"]),
    ...departures(base, ["log", "--format=", "--no-show-signature", `${base.commit}..HEAD`]),
  ];
  const overall = departures(base, ["diff", base.commit]);
  for (const path of paths) {
    const traced = history.reduce(
      (current, { from, to }) => (to === current ? from : current),
      path,
    );
    const origin =
      traced !== path && existsAt(base, traced)
        ? traced
        : overall.find(({ to }) => to === path)?.from;
    if (origin !== undefined) return origin;
  }

  const isAlike = (path: string): boolean =>
    basename(path) === basename(file) || (extname(path) === ".pg" && extname(file) !== ".yaml");
  const deleted = overall
    .filter(({ from, to }) => to === undefined && isAlike(from))
    .map(({ from }) => from);
  if (deleted.length > 0) {
    throw new InputError(
      `${file} is new on this branch, which also deletes ${listed(deleted)}. That may be a move that git missed. Commit the move on its own, or name the old file with --accepted.`,
    );
  }
  if (paths.some((path) => tryGit(base.root, ["check-ignore", "--quiet", "--", path]).ok)) {
    throw new InputError(
      `Git ignores ${file}, so its history holds no accepted schema. Name another source.`,
    );
  }
  return undefined;
}
