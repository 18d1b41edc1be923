// Shows the files as a merge would leave them. Nothing is checked out, and the repository is not written to.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, unlessBadInput, type Source } from "../../support/index.js";
import { inScratchFolder } from "../files/scratch.js";
import { hasPath, plainText, type FileTree } from "../files/tree.js";
import { commitTree, filesAt, pathInTree, placeOf } from "./commit-tree.js";
import { tryGit } from "./git.js";
import { tipOf, type Base } from "./merge-base.js";
import { movesOfBranch, movesOfTip, placesBefore, type Moves } from "./moves.js";

export interface Merge {
  /** The files of the branch itself. */
  readonly branch: FileTree;
  /** The merged files. Where the two sides conflict, this tree holds the branch's version. */
  readonly tree: FileTree;
  readonly hasConflict: (file: string) => boolean;
}

/** One file at the merge base, on the branch, and at the tip of the other branch. */
type Versions = Readonly<Record<"origin" | "ours" | "theirs", Source | undefined>>;

/** Returns the merged text, or undefined if the two sides conflict. */
function mergeTexts(versions: Versions): string | undefined {
  return inScratchFolder((folder) => {
    const sides = ["ours", "origin", "theirs"] as const;
    for (const side of sides) writeFileSync(join(folder, side), plainText(versions[side]) ?? "");
    const { ok, output, complaint } = tryGit(folder, ["merge-file", "--quiet", "-p", ...sides]);
    if (!ok && output.length === 0)
      throw new InputError(`Git could not merge ${versions.ours?.name ?? ""}: ${complaint}`);
    return ok ? output.toString() : undefined;
  });
}

function mergeVersions(versions: Versions): { source?: Source; isConflict?: boolean } {
  const { origin, ours, theirs } = versions;
  if ([origin, ours].some((one) => plainText(one) === plainText(theirs))) return { source: ours };
  if (plainText(ours) === plainText(origin)) return { source: theirs };
  const text = ours && theirs && mergeTexts(versions);
  return ours && text !== undefined
    ? { source: { ...ours, text } }
    : { source: ours, isConflict: true };
}

const movedTo = (moves: Moves, path: string): string | undefined =>
  [...moves].find(([, to]) => to === path)?.[0];

/** Returns undefined if the branch already contains every commit of the other branch. */
export function mergeInto(base: Base, branch: FileTree): Merge | undefined {
  const { root, tip, commit } = base;
  if (tip === commit) return undefined;
  const atBase = commitTree(base);
  const atTip = filesAt(tipOf(base));
  const objectAt = (at: string, path: string): string | undefined =>
    placeOf({ root, commit: at }, path).entry?.object;

  /** Whether the other branch has left a path unchanged. A path outside the repository counts as unchanged. */
  function isUntouched(file: string): boolean {
    const path = pathInTree(root, file);
    if (path === undefined) return true;
    const before = unlessBadInput(() => ({ object: objectAt(commit, path) }));
    if (before) return before.object === objectAt(tip, path);
    return unlessBadInput(() => ({ object: objectAt(tip, path) })) === undefined;
  }

  /** The file's path at the merge base. Returns undefined if only the branch's own version matters. */
  function originOf(file: string): string | undefined {
    const path = pathInTree(root, file);
    const origin =
      path && (movedTo(movesOfBranch(base), path) ?? movedTo(movesOfTip(base), path) ?? path);
    return origin === path && isUntouched(file) ? undefined : origin;
  }

  function merged(file: string): ReturnType<typeof mergeVersions> {
    const origin = originOf(file);
    if (origin === undefined) return { source: branch.read(file) };
    const ours = movesOfBranch(base).get(origin);
    const theirs = movesOfTip(base).get(origin);
    if ((ours ?? theirs ?? origin) !== pathInTree(root, file)) return {};
    const { source, isConflict } = mergeVersions({
      origin: atBase.read(join(root, origin)),
      ours: branch.read(join(root, ours ?? origin)),
      theirs: atTip.read(join(root, theirs ?? origin)),
    });
    return { source: source && { ...source, name: file }, isConflict };
  }

  function list(folder: string): string[] | undefined {
    const ours = branch.list(folder);
    if (isUntouched(folder)) return ours;
    const theirs = atTip.list(folder);
    const origin = atBase.list(folder);
    // An entry that one side has deleted is gone, unless the branch has changed it or either side has added
    // files to it.
    const isKept = (name: string): boolean => {
      const path = join(folder, name);
      if (!origin?.includes(name) || (ours?.includes(name) && theirs?.includes(name))) return true;
      if (atBase.list(path)) return list(path) !== undefined;
      return (
        ours?.includes(name) === true && unlessBadInput(() => merged(path).source) !== undefined
      );
    };
    const names = [...new Set([...(ours ?? []), ...(theirs ?? [])])].filter(isKept).sort();
    return names.length > 0 || (ours && theirs) ? names : undefined;
  }

  /** When one side moves a whole folder, git takes along what the other side has added to it. */
  function leftBehind(file: string): { readonly tree: FileTree; readonly path: string }[] {
    const path = pathInTree(root, file) ?? "";
    const sides = [
      { moves: movesOfTip(base), mover: atTip, tree: branch },
      { moves: movesOfBranch(base), mover: branch, tree: atTip },
    ];
    return sides.flatMap(({ moves, mover, tree }) =>
      placesBefore(moves, path)
        .filter(({ folder }) => !mover.list(join(root, folder))?.length)
        .map((place) => ({ tree, path: join(root, place.path) })),
    );
  }

  function readCarried(file: string): Source | undefined {
    const [source] = leftBehind(file).flatMap(({ tree, path }) =>
      hasPath(atBase, path) ? [] : (tree.read(path) ?? []),
    );
    return source && { ...source, name: file };
  }

  function listWithCarried(folder: string): string[] | undefined {
    const carried = leftBehind(folder).flatMap(({ tree, path }) =>
      (tree.list(path) ?? []).filter((name) => !hasPath(atBase, join(path, name))),
    );
    return carried.length > 0
      ? [...new Set([...(list(folder) ?? []), ...carried])].sort()
      : list(folder);
  }

  return {
    branch,
    tree: { read: (file) => merged(file).source ?? readCarried(file), list: listWithCarried },
    hasConflict: (file) => originOf(file) !== undefined && merged(file).isConflict === true,
  };
}
