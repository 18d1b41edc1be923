// Decides which commits a CI job compares. The checkout alone is not reliable: it may be the default
// branch, which lacks the pull request's change, or a merge into a branch that the pull request no longer
// targets.
import { dirname } from "node:path";
import {
  checkedOut,
  fetchCommit,
  fetchCommits,
  fetchMergeBase,
  findBase,
  hasCommit,
  isAncestor,
  repositoryOf,
  topOfRepository,
  type Base,
  type Remote,
  type RequestCommits,
} from "../../io/index.js";
import { InputError, unlessBadInput } from "../../support/index.js";
import { anchorOf } from "../settings/find.js";
import type { Flags } from "../settings/flags.js";
import type { Request, RequestWarning } from "../settings/settings.js";
import { hasSource } from "../settings/source.js";
import type { PullRequest } from "./pull-request.js";
import { branchTarget, commitTarget, namedTarget, type Target } from "./target.js";

export interface FoundRequest {
  /**
   * The request is undefined if there is no base to read settings from, as when flags name the accepted
   * schema.
   */
  readonly request?: Request;
  /** The commit that is planned. */
  readonly head: string | undefined;
}

type Commits = Partial<RequestCommits>;

async function commitsOf({ context, client }: PullRequest): Promise<Commits> {
  if (context?.number === undefined)
    return { base: context?.base, baseBranch: context?.baseBranch };
  const isKnown =
    context.base !== undefined && (context.head !== undefined || context.checksOutRequest);
  const asked = isKnown || !client ? undefined : await fetchCommits(client);
  const head = context.head || asked?.head;
  if (head === undefined && !context.checksOutRequest)
    throw new InputError(
      `The head commit of pull request ${context.number} is unknown, and this checkout may not contain its changes. Give the job a token that can read the pull request.`,
    );
  return {
    base: context.base ?? asked?.base,
    baseBranch: context.baseBranch ?? asked?.baseBranch,
    isMerged: context.isMerged || asked?.isMerged,
    head,
  };
}

const isInCi = ({ context }: PullRequest): boolean =>
  context?.number !== undefined || context?.isPush === true;

/** Returns the first parent of the checked-out commit, if that commit is a merge of the pull request. */
function mergedInto(
  root: string,
  head: string | undefined,
  { context }: PullRequest,
): string | undefined {
  const [, first, second] = checkedOut(root);
  return context?.checksOutRequest && head !== undefined && second === head ? first : undefined;
}

/** Finds the target from the CI event. `head` is the pull request's head commit, which is already fetched. */
function targetOfEvent(
  remote: Remote,
  { base, baseBranch, head, isMerged }: Commits,
  pullRequest: PullRequest,
): Target | undefined {
  const { mayBeRetargeted, isMergeBase } = pullRequest.context ?? {};
  const parent =
    mayBeRetargeted && !isMerged ? undefined : mergedInto(remote.root, head, pullRequest);
  const earlier = parent ?? base;
  if (baseBranch !== undefined && !isMerged) {
    const target = branchTarget(remote, baseBranch, {
      base,
      isMergeBase,
      mayBeRetargeted,
      parent,
    });
    if (head === undefined || earlier === undefined) return target;
    fetchMergeBase(remote, target.tip, head);
    // A job that is run again after the merge finds the change on the branch already.
    if (!isAncestor(remote.root, head, target.tip)) return target;
  }
  return earlier === undefined ? undefined : commitTarget(remote, earlier);
}

/**
 * Finds the commit that the change goes into. The CI event decides that where it can. The ref of `--git` is
 * then only the version to compare with.
 */
function targetOfJob(
  remote: Remote,
  { git }: Flags,
  commits: Commits,
  pullRequest: PullRequest,
): Target | undefined {
  const ofEvent = (): Target | undefined => targetOfEvent(remote, commits, pullRequest);
  if (git === undefined) return ofEvent();
  const named = namedTarget(remote, git, isInCi(pullRequest));
  const { isSideBranch, isPush } = pullRequest.context ?? {};
  const mayDiffer = isPush
    ? !isSideBranch || isAncestor(remote.root, "HEAD", named.tip)
    : commits.baseBranch !== undefined;
  const target = mayDiffer ? unlessBadInput(ofEvent) : undefined;
  return target && !target.isUnknown && target.tip !== named.tip ? target : named;
}

/** Whether the checkout holds the request's change, and no other change that the target lacks. */
function isRequestCheckedOut(
  remote: Remote,
  head: string,
  { tip }: Target,
  pullRequest: PullRequest,
): boolean {
  const { root } = remote;
  const [own = "HEAD"] = checkedOut(root);
  if (own === head) return true;
  if (!pullRequest.context?.checksOutRequest) return false;
  const parent = mergedInto(root, head, pullRequest);
  if (parent === undefined) return isAncestor(root, head, own);
  if (parent !== tip) fetchMergeBase(remote, tip, own);
  return isAncestor(root, parent, tip);
}

export const NOT_FETCHED = "base-not-fetched";

const NO_MERGE_BASE = {
  code: NOT_FETCHED,
  message:
    "The clone lacks the history that a merge needs, so this check reads the pull request's own files instead of the merged files. Let the job fetch the history.",
};

const forcePushWarning = (before: string): RequestWarning => ({
  code: "force-push",
  message: `This push replaced the commit ${before.slice(0, 7)}, and is compared with that commit. The printed commands compare with the merge base instead, so they may not find these changes. To undo the push, restore that commit.`,
});

/** `head` is undefined if the commit to plan is the checked-out commit. */
function baseOfChange(
  remote: Remote,
  { ref, tip }: Target,
  head: string | undefined,
  flags: Flags,
  pullRequest: PullRequest,
): [Base, ...RequestWarning[]] {
  const { root } = remote;
  const [own = "HEAD", parent] = checkedOut(root);
  fetchMergeBase(remote, tip, head ?? own);
  const direct = { root, ref, tip, head, commit: tip };
  // A force push replaces the branch's previous commit, so the merge base of the two does not matter.
  const isPushedOver = pullRequest.context?.isPush && pullRequest.context.base === ref;
  if (isPushedOver && !isAncestor(root, tip, own) && parent !== tip)
    return [direct, forcePushWarning(tip)];
  if (isPushedOver || (head === undefined && parent === tip)) return [direct];
  const merged = (): Base => findBase(root, ref, { tip, head });
  if (flags.git !== undefined || !hasSource(flags)) return [merged()];
  const base = unlessBadInput(merged);
  return base ? [base] : [direct, NO_MERGE_BASE];
}

function environmentTarget(
  remote: Remote,
  ref: string,
  { env }: Flags,
  pullRequest: PullRequest,
): Target {
  try {
    return namedTarget(remote, ref, isInCi(pullRequest));
  } catch (thrown) {
    if (!(thrown instanceof InputError) || env === undefined) throw thrown;
    throw new InputError(
      `In the project file on the base branch, the environment ${env} has a git ref that cannot be read. To check the pull request that fixes the file, leave out --env. ${thrown.message}`,
    );
  }
}

/** The repository of the schema, or else of the current folder. */
function rootOf(flags: Flags): string | undefined {
  const file = [anchorOf(flags), anchorOf({})].find((one) => topOfRepository(dirname(one)));
  const needsNone = file === undefined && flags.git === undefined && hasSource(flags);
  return needsNone ? undefined : repositoryOf(file ?? anchorOf(flags));
}

export async function findRequest(flags: Flags, pullRequest: PullRequest): Promise<FoundRequest> {
  const commits = await commitsOf(pullRequest);
  const { head } = commits;
  const unknownBase = new InputError(
    "The base of the pull request is unknown. Pass it with --git.",
  );
  if ((flags.git ?? commits.baseBranch ?? commits.base ?? head) === undefined) {
    // Without a base, an environment could only be read from the request's own files.
    if (isInCi(pullRequest) && !hasSource(flags)) throw unknownBase;
    return { head };
  }
  const root = rootOf(flags);
  if (root === undefined) return { head };
  const remote = { root, url: pullRequest.context?.baseUrl };
  const [own = "HEAD", , merged] = checkedOut(root);
  const headRefs = pullRequest.client ? [pullRequest.client.routes.headRef] : [];
  const fetchHead = (commit: string): void =>
    fetchCommit(remote, commit, "the request's head", ...headRefs);
  // A clone that cannot fetch may still hold the merge of the request.
  if (head !== undefined && head === merged) unlessBadInput(() => fetchHead(head));
  else if (head !== undefined) fetchHead(head);
  const target = targetOfJob(remote, flags, commits, pullRequest);
  if (!target) {
    if (hasSource(flags) && (own === head || pullRequest.context?.checksOutRequest))
      return { head };
    throw unknownBase;
  }

  const unchecked =
    head !== undefined && !isRequestCheckedOut(remote, head, target, pullRequest)
      ? head
      : undefined;
  if (unchecked !== undefined) fetchHead(unchecked);
  const [base, ...warnings] = baseOfChange(remote, target, unchecked, flags, pullRequest);
  if (target.doubt) warnings.unshift({ code: NOT_FETCHED, message: target.doubt });

  function baseOf(ref: string): Base {
    const { tip } = environmentTarget(remote, ref, flags, pullRequest);
    if (tip === base.tip) return base;
    for (const side of [unchecked ?? own, base.tip]) fetchMergeBase(remote, tip, side);
    // If the ref already contains the change, a comparison with that ref would show no change.
    if (isAncestor(remote.root, head ?? own, tip)) return base;
    return findBase(remote.root, ref, { tip, head: unchecked, mergedWith: [base.tip] });
  }
  const branch = head !== undefined && hasCommit(root, head) ? head : undefined;
  return {
    head: head ?? own,
    request: { base, branch, remote, baseOf, warnings, isGateUnknown: target.isUnknown },
  };
}
