import { join, relative } from "node:path";
import { InputError, quote, shellWord } from "../../support/index.js";
import { treePath, type Revision } from "./commit-tree.js";
import { isCommitId } from "./fetch.js";
import { git, lineOf, tryGit } from "./git.js";
import { isShallow } from "./repository.js";

/** The merge base: the commit from which a branch started. */
export interface Base extends Revision {
  readonly ref: string;
  /** The ref's own commit, which is newer if the ref has moved on. */
  readonly tip: string;
  /** The branch's commit, if that is not the commit that is checked out. */
  readonly head: string | undefined;
}

/** The same base, at the ref's own commit. */
export const tipOf = (base: Base): Base => ({ ...base, commit: base.tip });

interface Ends {
  readonly tip?: string;
  readonly head?: string;
  readonly mergedWith?: readonly string[];
}

const remotesOf = (root: string): string[] =>
  lineOf(git(root, ["remote"]))
    .split("\n")
    .filter(Boolean);

function fetchCommand(root: string, ref: string, shallow: boolean): string {
  const remotes = remotesOf(root);
  const named = remotes.find((remote) => ref.startsWith(`${remote}/`));
  const branch = ref.slice(named ? named.length + 1 : 0).replace(/[~^].*/, "");
  const remote = named ?? (remotes.includes("origin") ? "origin" : (remotes[0] ?? "origin"));
  const isCommit = isCommitId(branch);
  // A server cannot be asked for a commit by a short id, so every branch is fetched.
  const refspec =
    branch === "HEAD" || /^[\da-f]{7,39}$/.test(branch)
      ? []
      : [isCommit ? branch : `${branch}:${named ? `refs/remotes/${remote}/` : ""}${branch}`];
  return ["git", "fetch", ...(shallow ? ["--unshallow"] : []), remote, ...refspec]
    .map(shellWord)
    .join(" ");
}

export function resolveRef(root: string, ref: string): string {
  const { ok, output, complaint } = tryGit(root, [
    ...["-c", "core.warnAmbiguousRefs=true", "rev-parse", "--verify", "--end-of-options"],
    `${ref}^{commit}`,
  ]);
  // Git would take the tag, with a warning that nobody sees.
  if (ok && complaint.includes("ambiguous"))
    throw new InputError(
      `${quote(ref)} names more than one ref. Write it in full, as in refs/heads/${ref} or refs/tags/${ref}.`,
    );
  if (ok) return lineOf(output);
  if (remotesOf(root).length === 0)
    throw new InputError(
      `Git cannot find the commit ${quote(ref)}, and this repository has no remote. Name a local branch.`,
    );
  const shallow = isShallow(root);
  const advice = shallow ? "This clone is shallow. Run" : "Check its spelling, or run";
  throw new InputError(
    `Git cannot find the commit ${quote(ref)}. ${advice}: ${fetchCommand(root, ref, shallow)}`,
  );
}

/** With `mergedWith`, the branch is taken as it would be after a merge with that commit. */
export function findBase(
  root: string,
  ref: string,
  { tip = resolveRef(root, ref), head, mergedWith = [] }: Ends = {},
): Base {
  const { ok, output } = tryGit(root, ["merge-base", tip, head ?? "HEAD", ...mergedWith]);
  if (ok) return { root, ref, tip, head, commit: lineOf(output) };
  throw new InputError(
    isShallow(root)
      ? `This clone is too shallow to hold the merge base of ${quote(ref)} and HEAD. Run: ${fetchCommand(root, ref, true)}`
      : `${quote(ref)} and HEAD have no commit in common. Name the branch that this one will be merged into.`,
  );
}

/**
 * Lists each commit up to this one that changed the file, newest first, with the file's path in that commit.
 */
export function earlierVersions(
  { root, commit }: Revision,
  file: string,
): (Revision & { readonly file: string })[] {
  const log = git(root, [
    ...["--literal-pathspecs", "log", "--first-parent", "-m", "--follow", "--no-show-signature"],
    ...["--format=%H", "--name-only", "-z", commit, "--", treePath(root, file)],
  ]);
  return Array.from(
    log.toString().matchAll(/(\w+)\0\n?([^\0]+)\0/g),
    ([, one = "", path = ""]) => ({
      root,
      commit: one,
      file: relative(".", join(root, path)),
    }),
  );
}
