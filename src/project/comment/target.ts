// Finds the commit that a change goes into. A CI clone may lack that commit, or have an outdated branch.
import {
  fetchCommit,
  fetchTip,
  hasCommit,
  isAncestor,
  isCommitId,
  resolveRef,
  type PullRequestContext,
  type Remote,
} from "../../io/index.js";
import { InputError } from "../../support/index.js";

export interface Target {
  /** The name of the target in messages. */
  readonly ref: string;
  readonly tip: string;
  /** Why the tip may be out of date. */
  readonly doubt?: string;
  /** True if the branch's current settings are unknown, because only an older commit could be read. */
  readonly isUnknown?: boolean;
}

export function commitTarget(remote: Remote, commit: string): Target {
  fetchCommit(remote, commit, "the commit to compare with");
  return { ref: commit, tip: commit };
}

const notFetched = (branch: string, tip: string): string =>
  `The branch ${branch} could not be fetched, so this check assumes that it is at ${tip.slice(0, 7)}. Newer settings and queries on that branch are ignored. Let the job fetch from the repository.`;

/** What the job knows about the branch without fetching it. */
interface KnownCommits extends Pick<
  PullRequestContext,
  "base" | "isMergeBase" | "mayBeRetargeted"
> {
  /** The first parent of the checked-out merge, if that parent is known to be on the branch. */
  readonly parent: string | undefined;
}

export function branchTarget(
  remote: Remote,
  branch: string,
  { base, parent, isMergeBase, mayBeRetargeted }: KnownCommits,
): Target {
  const { root } = remote;
  const ref = `origin/${branch}`;
  const fetched = fetchTip(remote, `refs/heads/${branch}`);
  if (fetched !== undefined) return { ref, tip: fetched };
  // In a fork, a branch of the same name is another branch.
  const local = (remote.url === undefined ? [`refs/remotes/${ref}`, `refs/heads/${branch}`] : [])
    .filter((name) => hasCommit(root, name))
    .map((name) => resolveRef(root, name))
    .find(
      (commit) => base === undefined || mayBeRetargeted === true || isAncestor(root, base, commit),
    );
  const commit = local ?? parent ?? base;
  if (commit === undefined)
    throw new InputError(
      `The branch ${branch}, which this change goes into, could not be fetched. Fetch it, or name the base with --git.`,
    );
  const { tip } = commitTarget(remote, commit);
  if (!isMergeBase || commit === local) return { ref, tip, doubt: notFetched(branch, tip) };
  const doubt = `The branch ${branch} could not be fetched, so its gate is unknown, and any change to the schema fails the check. Let the job fetch from the repository. Or, to use the settings of the commit that this change started from, pass --git ${tip}.`;
  return { ref, tip, doubt, isUnknown: true };
}

/**
 * Resolves the ref of `--git` or of an environment. In CI, a remote branch is fetched even if the clone has
 * it.
 */
export function namedTarget(remote: Remote, ref: string, isInCi: boolean): Target {
  if (isCommitId(ref)) return commitTarget(remote, ref);
  const { root } = remote;
  const name = ref.replace(/^(refs\/remotes\/)?origin\//, "");
  const isKnown = hasCommit(root, ref);
  if (isKnown && !(isInCi && name !== ref)) return { ref, tip: resolveRef(root, ref) };
  const fetched = name.startsWith("refs/")
    ? fetchTip(remote, name)
    : (fetchTip(remote, `refs/heads/${name}`) ?? fetchTip(remote, `refs/tags/${name}`));
  if (fetched !== undefined) return { ref, tip: fetched };
  const tip = resolveRef(
    root,
    !isKnown && hasCommit(root, `origin/${name}`) ? `origin/${name}` : ref,
  );
  return { ref, tip, doubt: isInCi && name !== "HEAD" ? notFetched(name, tip) : undefined };
}
