// Which commits a request's plan compares. The checkout may be the default branch, which lacks the
// request's change.
import {
  checkedOut,
  fetchBaseRef,
  fetchCommit,
  fetchCommits,
  fetchMergeBase,
  isAncestor,
  repositoryOf,
  resolveRef,
  type RequestCommits,
} from "../../io/index.js";
import { InputError } from "../../support/index.js";
import { namesSource } from "../inputs/accepted-source.js";
import { anchorOf } from "../settings/resolve.js";
import type { CommentOptions, PullRequest } from "./pull-request.js";

export interface RequestRevisions {
  /** The options of the plan, with the commits to read. */
  readonly options: CommentOptions;
  /** The head that the plan is of. */
  readonly head: string | undefined;
}

async function commitsOf({ context, client }: PullRequest): Promise<Partial<RequestCommits>> {
  if (context?.number === undefined) return { base: context?.base };
  const isKnown =
    context.base !== undefined && (context.head !== undefined || context.checksOutRequest);
  const asked = isKnown || !client ? undefined : await fetchCommits(client);
  const head = context.head || asked?.head;
  if (head === undefined && !context.checksOutRequest)
    throw new InputError(
      `The head of request ${context.number} is unknown, and this checkout may not hold its change. Give the job a token that may read the request.`,
    );
  return { base: context.base ?? asked?.base, head };
}

/** Where the checkout stands to the request's head. */
function placeOfCheckout(
  root: string,
  head: string,
  { context }: PullRequest,
): { readonly holdsHead: boolean; readonly mergedInto?: string } {
  const [own, first, second] = checkedOut(root);
  if (own === head) return { holdsHead: true };
  if (!context?.checksOutRequest) return { holdsHead: false };
  // A merge is checked out, whose base may be newer than the one that the event names.
  if (second === head) return { holdsHead: true, mergedInto: first };
  return { holdsHead: isAncestor(root, head, "HEAD") };
}

export async function requestRevisions(
  options: CommentOptions,
  request: PullRequest,
): Promise<RequestRevisions> {
  const { base, head } = await commitsOf(request);
  const hasSource = namesSource(options) || options.env !== undefined;
  if (base === undefined && head === undefined && options.git === undefined) {
    const isLocal = request.context?.number === undefined && !request.context?.isPush;
    // Without a base, an environment could only be read from the request's own files.
    if (isLocal || namesSource(options)) return { options, head };
    throw new InputError("The request's base is unknown. Pass it with --git.");
  }
  const root = repositoryOf(anchorOf(options));
  const checkout = head === undefined ? undefined : placeOfCheckout(root, head, request);
  const unchecked = checkout?.holdsHead === false ? head : undefined;
  const headRefs = request.client ? [request.client.routes.headRef] : [];
  if (unchecked !== undefined) fetchCommit(root, unchecked, "the request's head", ...headRefs);

  const named = options.git ?? checkout?.mergedInto ?? base;
  const isGit = options.git !== undefined || !hasSource;
  if (named === undefined && !namesSource(options))
    throw new InputError("The request's base is unknown. Pass it with --git.");
  const ref = named === undefined ? undefined : fetchBaseRef(root, named);
  if (isGit && ref !== undefined)
    fetchMergeBase(root, resolveRef(root, ref), unchecked ?? checkedOut(root)[0] ?? "HEAD");
  return {
    head: head ?? checkedOut(root)[0],
    options: { ...options, git: isGit ? ref : undefined, head: unchecked, requestBase: ref },
  };
}
