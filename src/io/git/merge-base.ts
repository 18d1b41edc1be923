import { InputError, quote, shellWord } from "../../support/index.js";
import { git, lineOf, tryGit } from "./git.js";

/** The commit from which a branch set out. */
export interface Base {
  /** The top of the working tree. */
  readonly root: string;
  readonly ref: string;
  readonly commit: string;
}

const isShallow = (root: string): boolean =>
  lineOf(git(root, ["rev-parse", "--is-shallow-repository"])) === "true";

const remotesOf = (root: string): string[] =>
  lineOf(git(root, ["remote"]))
    .split("\n")
    .filter(Boolean);

function fetchCommand(root: string, ref: string, shallow: boolean): string {
  const remotes = remotesOf(root);
  const named = remotes.find((remote) => ref.startsWith(`${remote}/`));
  const branch = ref.slice(named ? named.length + 1 : 0).replace(/[~^].*/, "");
  const remote = named ?? (remotes.includes("origin") ? "origin" : (remotes[0] ?? "origin"));
  const isCommit = /^[\da-f]{40,64}$/.test(branch);
  const refspec =
    branch === "HEAD"
      ? []
      : [isCommit ? branch : `${branch}:${named ? `refs/remotes/${remote}/` : ""}${branch}`];
  return ["git", "fetch", ...(shallow ? ["--unshallow"] : []), remote, ...refspec]
    .map(shellWord)
    .join(" ");
}

function resolveRef(root: string, ref: string): string {
  const { ok, output } = tryGit(root, [
    "rev-parse",
    "--verify",
    "--quiet",
    "--end-of-options",
    `${ref}^{commit}`,
  ]);
  if (ok) return lineOf(output);
  if (remotesOf(root).length === 0)
    throw new InputError(
      `Git knows no commit ${quote(ref)}, and this repository has no remote. Name a local branch.`,
    );
  const shallow = isShallow(root);
  const advice = shallow ? "This clone is shallow. Run" : "Check its spelling, or run";
  throw new InputError(
    `Git knows no commit ${quote(ref)}. ${advice}: ${fetchCommand(root, ref, shallow)}`,
  );
}

export function findBase(folder: string, ref: string): Base {
  const top = tryGit(folder, ["rev-parse", "--show-toplevel"]);
  if (!top.ok) throw new InputError(`Cannot read the git history of ${folder}: ${top.complaint}`);
  const root = lineOf(top.output);
  const { ok, output } = tryGit(root, ["merge-base", resolveRef(root, ref), "HEAD"]);
  if (ok) return { root, ref, commit: lineOf(output) };
  throw new InputError(
    isShallow(root)
      ? `This clone is too shallow to hold the merge base of ${quote(ref)} and HEAD. Run: ${fetchCommand(root, ref, true)}`
      : `${quote(ref)} and HEAD have no commit in common. Name the branch that this one will be merged into.`,
  );
}
