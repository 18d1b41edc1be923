// Gets the commits that a CI checkout lacks, as objects only.
import { InputError, shellWord } from "../../support/index.js";
import { lineOf, tryGit, type GitResult } from "./git.js";
import { hasCommit, isShallow } from "./repository.js";

const FETCH = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];
const DEPTHS = ["--deepen=50", "--deepen=1000", "--unshallow"];

export const isCommitId = (ref: string): boolean => /^[\da-f]{40,64}$/.test(ref);

/** A repository to fetch from. It is `origin` unless the job runs in a fork. */
export interface Remote {
  readonly root: string;
  readonly url?: string;
}

function fetchFrom(
  { root, url = "origin" }: Remote,
  flags: readonly string[],
  refs: readonly string[],
): GitResult {
  return tryGit(root, [...FETCH, ...flags, "--end-of-options", url, ...refs]);
}

/** Fetches a commit. `otherRefs` are tried too, since some servers do not serve a commit by its id. */
export function fetchCommit(
  remote: Remote,
  commit: string,
  what: string,
  ...otherRefs: string[]
): void {
  const { root, url = "origin" } = remote;
  let complaint = "";
  for (const ref of [commit, ...otherRefs]) {
    if (hasCommit(root, commit)) return;
    const result = fetchFrom(remote, isShallow(root) ? ["--depth=1"] : [], [ref]);
    complaint ||= result.complaint;
  }
  if (!hasCommit(root, commit))
    throw new InputError(
      `The clone lacks ${what}, ${commit.slice(0, 7)}, and could not fetch it${complaint && ` (${complaint})`}. Run this first: git fetch ${shellWord(url)} ${shellWord(otherRefs[0] ?? commit)}`,
    );
}

/** Deepens a shallow clone until it holds the merge base of two commits, if it can. */
export function fetchMergeBase(remote: Remote, first: string, second: string): void {
  const { root } = remote;
  for (const depth of DEPTHS) {
    if (!isShallow(root) || holdsMergeBase(root, first, second)) return;
    // The second commit may be a merge that only this clone, or only the fork, has.
    if (fetchFrom(remote, [depth], [first, second]).ok) continue;
    fetchFrom(remote, [depth], [first]);
    fetchFrom({ root }, [depth], [second]);
  }
}

/** A clone that is cut off between a commit and the merge base may hide a newer merge base. */
function holdsMergeBase(root: string, first: string, second: string): boolean {
  const { ok, output } = tryGit(root, ["merge-base", "--end-of-options", first, second]);
  if (!ok) return false;
  const cutOff = tryGit(root, ["rev-list", "--max-parents=0", first, second, `^${lineOf(output)}`]);
  return cutOff.output.length === 0;
}

export function fetchHistory(remote: Remote, commit: string): void {
  if (isShallow(remote.root)) fetchFrom(remote, ["--unshallow"], [commit]);
}

/**
 * Fetches the commit that a branch or a tag is at now, since the clone of a reused runner may know an
 * older one. Gives nothing if the remote cannot be asked, or has no such ref.
 */
export function fetchTip(remote: Remote, ref: string): string | undefined {
  const { root, url = "origin" } = remote;
  // An annotated tag is an object of its own, and its commit is listed under the second name.
  const names = [`${ref}^{}`, ref];
  const listing = tryGit(root, ["ls-remote", "--end-of-options", url, ...names]).output.toString();
  const commits = new Map(
    Array.from(listing.matchAll(/^(\w+)\t(.*)$/gm), ([, commit, name]) => [name, commit]),
  );
  const tip = names.map((name) => commits.get(name)).find(Boolean);
  if (tip !== undefined) fetchCommit(remote, tip, ref, ref);
  return tip;
}
