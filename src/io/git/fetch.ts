// Gets the commits that a CI checkout lacks, as objects only.
import { InputError, shellWord } from "../../support/index.js";
import { tryGit, type GitResult } from "./git.js";
import { hasCommit, isShallow } from "./repository.js";

const FETCH = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];
const DEPTHS = ["--deepen=50", "--deepen=1000", "--unshallow"];

const isCommitId = (ref: string): boolean => /^[\da-f]{40,64}$/.test(ref);

function fetchFromOrigin(
  root: string,
  flags: readonly string[],
  refs: readonly string[],
): GitResult {
  return tryGit(root, [...FETCH, ...flags, "--end-of-options", "origin", ...refs]);
}

/** `otherRefs` may lead to the commit too, where a server does not give one by its id. */
export function fetchCommit(
  root: string,
  commit: string,
  what: string,
  ...otherRefs: string[]
): void {
  let complaint = "";
  for (const ref of [commit, ...otherRefs]) {
    if (hasCommit(root, commit)) return;
    const result = fetchFromOrigin(root, isShallow(root) ? ["--depth=1"] : [], [ref]);
    complaint ||= result.complaint;
  }
  if (!hasCommit(root, commit))
    throw new InputError(
      `The clone lacks ${what}, ${commit.slice(0, 7)}, and could not fetch it${complaint && ` (${complaint})`}. Run this first: git fetch origin ${shellWord(otherRefs[0] ?? commit)}`,
    );
}

/** Deepens a shallow clone until it holds the merge base of two commits, if it can. */
export function fetchMergeBase(root: string, first: string, second: string): void {
  for (const depth of DEPTHS) {
    if (!isShallow(root) || tryGit(root, ["merge-base", "--end-of-options", first, second]).ok)
      return;
    fetchFromOrigin(root, [depth], [first, second].filter(isCommitId));
  }
}

/** Fetches a base that is named by its id or its branch, and gives a name that the clone knows. */
export function fetchBaseRef(root: string, ref: string): string {
  if (isCommitId(ref)) fetchCommit(root, ref, "the request's base");
  if (hasCommit(root, ref)) return ref;
  const branch = ref.replace(/^origin\//, "");
  const remote = `origin/${branch}`;
  if (!hasCommit(root, remote)) {
    const refspec = `refs/heads/${branch}:refs/remotes/${remote}`;
    fetchFromOrigin(root, isShallow(root) ? ["--depth=1"] : [], [refspec]);
  }
  return hasCommit(root, remote) ? remote : ref;
}
