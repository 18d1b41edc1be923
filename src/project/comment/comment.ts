// Makes the comment for a pull request, and posts it.
import { dirname } from "node:path";
import {
  ForgeRefusal,
  markerFor,
  postComment,
  repositoryPath,
  type Comment,
  type Posting,
} from "../../io/index.js";
import {
  allChanges,
  hasNewWarnings,
  verdictOf,
  type GraphPlan,
  type Verdict,
} from "../../plan/index.js";
import {
  changeAnnotations,
  diagnosticAnnotation,
  failureMarkdown,
  planMarkdown,
  type Annotation,
} from "../../report/index.js";
import { InputError, SchemaError } from "../../support/index.js";
import { namesSource } from "../inputs/accepted-source.js";
import { subjectOf } from "../inputs/schema-files.js";
import type { Listener } from "../options.js";
import { loadPlans } from "../plan.js";
import { baseOf, findPullRequest, type CommentOptions, type PullRequest } from "./pull-request.js";

/** What a CI job has to show. */
export interface JobResult {
  readonly markdown: string;
  readonly annotations: readonly Annotation[];
  readonly verdict: Verdict | "error";
  readonly supported: boolean;
}

export interface CommentDraft {
  readonly pullRequest: PullRequest;
  /** The plans, or why there are none. */
  readonly planned: GraphPlan[] | SchemaError | InputError;
  readonly result: JobResult;
  readonly comment: Comment;
}

export interface Delivery {
  readonly posting?: Posting;
  /** Why the job must fail. A fork's lack of access is no such reason. */
  readonly fault?: string;
}

function resultOf(planned: CommentDraft["planned"]): JobResult & Pick<Comment, "onlyAsUpdate"> {
  if (!Array.isArray(planned)) {
    const diagnostics = planned instanceof SchemaError ? planned.diagnostics : [];
    return {
      markdown: failureMarkdown(planned.message, diagnostics),
      annotations: diagnostics.map(diagnosticAnnotation),
      verdict: "error",
      supported: false,
      // A fault in the job's setup is no news for reviewers, but an earlier verdict must not stand.
      onlyAsUpdate: diagnostics.length === 0,
    };
  }
  const plans = planned.map(({ plan }) => plan);
  const changes = allChanges(planned);
  return {
    markdown: planMarkdown(planned),
    annotations: [
      ...changeAnnotations(plans),
      ...plans.flatMap(({ diagnostics }) => diagnostics.map(diagnosticAnnotation)),
    ],
    verdict: verdictOf(changes),
    supported: plans.every(({ supported }) => supported),
    onlyAsUpdate: changes.length === 0 && !plans.some(hasNewWarnings),
  };
}

async function planRequest(
  options: CommentOptions,
  pullRequest: PullRequest,
  listener: Listener,
): Promise<CommentDraft["planned"]> {
  try {
    const git = namesSource(options)
      ? options.git
      : await baseOf(pullRequest, dirname(subjectOf(options)));
    return await loadPlans({ ...options, git }, listener.progress);
  } catch (thrown) {
    if (thrown instanceof SchemaError || thrown instanceof InputError) return thrown;
    throw thrown;
  }
}

export async function draftComment(
  options: CommentOptions,
  listener: Listener,
): Promise<CommentDraft> {
  const marker = markerFor([repositoryPath(subjectOf(options)), options.graph ?? ""].join("\n"));
  const pullRequest = findPullRequest(options);
  const planned = await planRequest(options, pullRequest, listener);
  const { onlyAsUpdate, ...result } = resultOf(planned);
  const comment = { marker, body: `${marker}\n${result.markdown}`, onlyAsUpdate };
  return { pullRequest, planned, result, comment };
}

export async function deliverComment(
  { pullRequest: { client }, comment }: CommentDraft,
  listener: Listener,
): Promise<Delivery> {
  if (!client) {
    listener.warn("No comment is posted: a fork's pull request was given no token.");
    return {};
  }
  try {
    return { posting: await postComment(client, comment) };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    if (!(thrown instanceof ForgeRefusal && thrown.status === 403))
      return { fault: `The comment could not be posted. ${thrown.message}` };
    listener.warn(
      `No comment is posted. ${thrown.message} A fork's token is read-only; any other needs ${client.forge.permission}.`,
    );
    return {};
  }
}
