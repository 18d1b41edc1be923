// Finds the commit that a change goes into. A CI clone may lack it, or know an older one.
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
  /** What messages call it. */
  readonly ref: string;
  readonly tip: string;
  /** Why the tip may be out of date. */
  readonly doubt?: string;
  /** The commit says nothing of the settings that the branch has now. */
  readonly isUnknown?: boolean;
}

export function commitTarget(remote: Remote, commit: string): Target {
  fetchCommit(remote, commit, "the commit to compare with");
  return { ref: commit, tip: commit };
}

const notFetched = (branch: string, tip: string): string =>
  `The branch ${branch} could not be fetched, so this check takes it to be at ${tip.slice(0, 7)}. Newer settings and queries on that branch are not seen. Let the job fetch from the repository.`;

/** What the job knows of the branch without asking for it. */
interface KnownCommits extends Pick<
  PullRequestContext,
  "base" | "isMergeBase" | "mayBeRetargeted"
> {
  /** The commit that the checkout is a merge into, if that is known to be on the branch. */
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
  const doubt = `The branch ${branch} could not be fetched, so its gate is unknown, and any change to the schema fails the check. Let the job fetch from the repository. Or, to use the settings of the commit that this change set out from, pass --git ${tip}.`;
  return { ref, tip, doubt, isUnknown: true };
}

/** For a ref of `--git` or of an environment. In CI, a remote's branch is asked for even if the clone has it. */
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
