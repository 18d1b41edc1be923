// Makes the comment for a pull request.
import { markerFor, repositoryPath, type Comment } from "../../io/index.js";
import {
  checkGate,
  hasNewWarnings,
  worstVerdict,
  type Gate,
  type GraphPlan,
  type Plan,
  type Verdict,
} from "../../plan/index.js";
import {
  changeAnnotations,
  diagnosticAnnotation,
  failureMarkdown,
  jobAnnotation,
  MARKDOWN_LIMITS,
  planMarkdown,
  queryAnnotations,
  type Annotation,
  type MarkdownContext,
} from "../../report/index.js";
import { InputError, SchemaError } from "../../support/index.js";
import type { Listener } from "../options.js";
import { loadPlans } from "../plan.js";
import { PROJECT_CHANGED } from "../settings/from-base.js";
import { anchorOf, resolveOptions } from "../settings/resolve.js";
import { findPullRequest, type CommentOptions, type PullRequest } from "./pull-request.js";
import { requestRevisions } from "./revisions.js";

/** What a CI job has to show. */
export interface JobResult {
  readonly markdown: string;
  readonly annotations: readonly Annotation[];
  readonly verdict: Verdict | "error";
  readonly supported: boolean;
}

type Planned = GraphPlan[] | SchemaError | InputError;

export interface CommentDraft {
  readonly pullRequest: PullRequest;
  /** With the project's settings, if those could be read. */
  readonly options: CommentOptions;
  /** The schema's or the cluster's file. */
  readonly subject: string;
  /** The commit that the comment is about. */
  readonly head: string | undefined;
  /** The plans, or why there are none. */
  readonly planned: Planned;
  readonly result: () => JobResult;
  readonly comment: Comment;
}

export function failedJob(fault: Error, context?: MarkdownContext): JobResult {
  const diagnostics = fault instanceof SchemaError ? fault.diagnostics : [];
  return {
    markdown: failureMarkdown(fault.message, diagnostics, context),
    annotations:
      diagnostics.length > 0
        ? diagnostics.map(diagnosticAnnotation)
        : [jobAnnotation("error", fault.message)],
    verdict: "error",
    supported: false,
  };
}

function jobOf(planned: Planned, context: MarkdownContext): JobResult {
  if (!Array.isArray(planned)) return failedJob(planned, context);
  const plans = planned.map(({ plan }) => plan);
  return {
    markdown: planMarkdown(planned, context),
    annotations: [
      ...changeAnnotations(plans),
      ...plans.flatMap(queryAnnotations),
      ...plans.flatMap(({ diagnostics }) => diagnostics.map(diagnosticAnnotation)),
    ],
    verdict: worstVerdict(planned),
    supported: plans.every(({ supported }) => supported),
  };
}

/** A fault in the job's setup is no news for reviewers, though it must replace an earlier verdict. */
function isNews(planned: Planned, gate: Gate | undefined): boolean {
  if (!Array.isArray(planned)) return planned instanceof SchemaError;
  const hasNews = (plan: Plan): boolean =>
    plan.changes.length > 0 ||
    !plan.supported ||
    hasNewWarnings(plan) ||
    plan.diagnostics.some(({ code }) => code === PROJECT_CHANGED);
  return !gate?.passed || planned.some(({ plan }) => hasNews(plan));
}

/** Ids and values can be personal data, and a job's log is as open as its comment. */
const withoutRows = ({ id, plan }: GraphPlan): GraphPlan => ({
  id,
  plan: {
    ...plan,
    changes: plan.changes.map((change) =>
      change.evidence
        ? { ...change, evidence: { ...change.evidence, samples: [], commonest: [] } }
        : change,
    ),
  },
});

async function planRequest(
  given: CommentOptions,
  pullRequest: PullRequest,
  listener: Listener,
): Promise<Pick<CommentDraft, "planned" | "head" | "options">> {
  let head = pullRequest.context?.head;
  let options = given;
  try {
    ({ head, options } = await requestRevisions(given, pullRequest));
    options = await resolveOptions(options);
    return {
      head,
      options,
      planned: (await loadPlans(options, listener.progress)).map(withoutRows),
    };
  } catch (thrown) {
    if (!(thrown instanceof SchemaError || thrown instanceof InputError)) throw thrown;
    // The earlier comment must still be found, by the schema that the base or the checkout names.
    if (!options.settings)
      options = await resolveOptions({
        ...given,
        git: undefined,
        env: undefined,
        head: options.requestBase,
      }).catch(() => given);
    return { head, options, planned: thrown };
  }
}

function linker({ context }: PullRequest, head: string | undefined): MarkdownContext["linkTo"] {
  const { filesUrl } = context ?? {};
  if (!filesUrl || head === undefined) return undefined;
  const paths = new Map<string, string>();
  const escaped = (path: string): string =>
    encodeURI(path.toWellFormed()).replace(
      /[()#?|]/g,
      (character) => `%${character.charCodeAt(0).toString(16)}`,
    );
  return (file, line, commit) => {
    if (commit === undefined && !paths.has(file)) paths.set(file, repositoryPath(file));
    return `${escaped(`${filesUrl}/${commit ?? head}/${commit === undefined ? (paths.get(file) ?? file) : file}`)}${line === undefined ? "" : `#L${line}`}`;
  };
}

export async function draftComment(
  given: CommentOptions,
  listener: Listener,
): Promise<CommentDraft> {
  const pullRequest = findPullRequest(given);
  const { planned, head, options } = await planRequest(given, pullRequest, listener);
  const subject = anchorOf(options);
  // Each id, or else each environment, has a comment of its own.
  const marker = markerFor(
    [
      repositoryPath(subject),
      given.graph ?? "",
      ...[given.commentId ?? given.env ?? []].flat(),
    ].join("\n"),
  );
  const gate = Array.isArray(planned) ? checkGate(planned, options.failOn) : undefined;
  const context = { gate, subject, head, linkTo: linker(pullRequest, head) };
  const { markdown } = jobOf(planned, {
    ...context,
    limit: MARKDOWN_LIMITS[pullRequest.forge?.bodyLimit ?? "comment"],
  });
  const comment = { marker, body: `${marker}\n${markdown}`, onlyAsUpdate: !isNews(planned, gate) };
  const result = (): JobResult => jobOf(planned, { ...context, limit: MARKDOWN_LIMITS.summary });
  return { pullRequest, options, subject, head, planned, result, comment };
}
