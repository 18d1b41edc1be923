// Makes the comment for a pull request.
import { markerFor, repositoryPath, type Comment } from "../../io/index.js";
import {
  allChanges,
  hasNewWarnings,
  worstVerdict,
  type GraphPlan,
  type Verdict,
} from "../../plan/index.js";
import {
  changeAnnotations,
  diagnosticAnnotation,
  failureMarkdown,
  planMarkdown,
  queryAnnotations,
  type Annotation,
} from "../../report/index.js";
import { InputError, SchemaError } from "../../support/index.js";
import { subjectOf } from "../inputs/schema-files.js";
import type { Listener } from "../options.js";
import { loadPlans } from "../plan.js";
import { findPullRequest, type CommentOptions, type PullRequest } from "./pull-request.js";
import { requestRevisions } from "./revisions.js";

/** What a CI job has to show. */
export interface JobResult {
  readonly markdown: string;
  readonly annotations: readonly Annotation[];
  readonly verdict: Verdict | "error";
  readonly supported: boolean;
}

export interface CommentDraft {
  readonly pullRequest: PullRequest;
  /** The schema's or the cluster's file. */
  readonly subject: string;
  /** The commit that the comment is about. */
  readonly head: string | undefined;
  /** The plans, or why there are none. */
  readonly planned: GraphPlan[] | SchemaError | InputError;
  readonly result: JobResult;
  readonly comment: Comment;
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
      ...plans.flatMap(queryAnnotations),
      ...plans.flatMap(({ diagnostics }) => diagnostics.map(diagnosticAnnotation)),
    ],
    verdict: worstVerdict(planned),
    supported: plans.every(({ supported }) => supported),
    onlyAsUpdate:
      changes.length === 0 &&
      !plans.some(
        (plan) => plan.objections.length > 0 || hasNewWarnings(plan) || plan.queries?.blocksApply,
      ),
  };
}

async function planRequest(
  options: CommentOptions,
  pullRequest: PullRequest,
  listener: Listener,
): Promise<Pick<CommentDraft, "planned" | "head">> {
  let head = pullRequest.context?.head;
  try {
    const revisions = await requestRevisions(options, pullRequest);
    head = revisions.head;
    return { head, planned: await loadPlans(revisions.options, listener.progress) };
  } catch (thrown) {
    if (thrown instanceof SchemaError || thrown instanceof InputError)
      return { head, planned: thrown };
    throw thrown;
  }
}

export async function draftComment(
  options: CommentOptions,
  listener: Listener,
): Promise<CommentDraft> {
  const subject = subjectOf(options);
  const marker = markerFor([repositoryPath(subject), options.graph ?? ""].join("\n"));
  const pullRequest = findPullRequest(options);
  const { planned, head } = await planRequest(options, pullRequest, listener);
  const { onlyAsUpdate, ...result } = resultOf(planned);
  const comment = { marker, body: `${marker}\n${result.markdown}`, onlyAsUpdate };
  return { pullRequest, subject, head, planned, result, comment };
}
