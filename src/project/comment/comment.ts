// Makes the comment for a pull request.
import { relative } from "node:path";
import {
  commitTree,
  markerFor,
  repositoryPath,
  tipOf,
  topOfRepository,
  WORKING_TREE,
  type Comment,
} from "../../io/index.js";
import {
  hasNewWarnings,
  worstVerdict,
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
import { ignoreBadInput, InputError, SchemaError, UsageError } from "../../support/index.js";
import type { Listener } from "../listener.js";
import { loadPlans } from "../plan.js";
import { anchorOf, searchFor } from "../settings/find.js";
import type { Flags } from "../settings/flags.js";
import { PROJECT_CHANGED } from "../settings/from-base.js";
import { governedByOwn } from "../settings/governing.js";
import { NOT_PLANNED } from "../settings/pairing.js";
import { resolveSettings } from "../settings/resolve.js";
import type { Access, Request, Settings } from "../settings/settings.js";
import { findPullRequest, type CommentOptions, type PullRequest } from "./pull-request.js";
import { findRequest, NOT_FETCHED, type FoundRequest } from "./request.js";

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
  /** The path of the schema file, or of the cluster's file. */
  readonly subject: string;
  /** The commit that the comment is about. */
  readonly head: string | undefined;
  /** The plans, or the error that prevented planning. */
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

/**
 * Whether the result deserves a new comment. An error in the job's setup does not, because it is not for
 * reviewers, but it must still replace the verdict in an earlier comment.
 */
function isNews(planned: Planned): boolean {
  if (!Array.isArray(planned)) return planned instanceof SchemaError;
  const hasNews = (plan: Plan): boolean =>
    plan.changes.length > 0 ||
    Boolean(plan.queries?.removed.length) ||
    !plan.supported ||
    !plan.gate.passed ||
    hasNewWarnings({
      ...plan,
      diagnostics: plan.diagnostics.filter(({ code }) => code !== NOT_FETCHED),
    }) ||
    plan.diagnostics.some(({ code }) => [PROJECT_CHANGED, NOT_PLANNED].includes(code));
  return planned.some(({ plan }) => hasNews(plan));
}

/**
 * Removes sample ids and values from a plan. They can be personal data, and a job's log is as public as its
 * comment.
 */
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

/**
 * Guesses the schema file when the settings are invalid. The earlier comment is found by that file, and
 * must still be updated.
 */
async function likelySubject(flags: Flags, request: Request | undefined): Promise<string> {
  const atTip = request ? [commitTree(tipOf(request.base))] : [];
  for (const tree of [WORKING_TREE, ...atTip]) {
    const governed = await governedByOwn(tree, searchFor(flags)).catch((thrown: unknown) =>
      thrown instanceof UsageError ? undefined : ignoreBadInput(thrown),
    );
    if (governed) return governed.subject.file;
  }
  return anchorOf(flags);
}

async function planRequest(
  flags: Flags,
  pullRequest: PullRequest,
  listener: Listener,
): Promise<Pick<CommentDraft, "planned" | "head" | "subject"> & { readonly access?: Access }> {
  let found: FoundRequest = { head: pullRequest.context?.head };
  let settings: Settings | undefined;
  let planned: Planned;
  try {
    found = await findRequest(flags, pullRequest);
    settings = await resolveSettings(flags, { judgesMerge: true }, found.request);
    planned = (await loadPlans(settings, listener.progress)).map(withoutRows);
  } catch (thrown) {
    if (!(thrown instanceof SchemaError || thrown instanceof InputError)) throw thrown;
    planned = thrown;
  }
  const subject = settings?.subject.file ?? (await likelySubject(flags, found.request));
  return { planned, subject, head: found.head, access: settings?.access };
}

/**
 * Replaces a server's address with the variable that it came from. The address may be a secret, and a forge
 * hides secrets only in its logs.
 */
function asWritten(markdown: string, access: Access | undefined): string {
  const { written, expanded: server = "" } = access?.serverVariable ?? {};
  if (written === undefined || !URL.canParse(server)) return markdown;
  const { origin, pathname } = new URL(server);
  return [server, origin + pathname, origin].reduce(
    (text, address) => text.replaceAll(address.replace(/\/+$/, ""), () => written),
    markdown,
  );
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
  const { planned, head, subject, access } = await planRequest(given, pullRequest, listener);
  // Each --comment-id gets a separate comment. Without that option, each environment does.
  const marker = markerFor(
    [
      repositoryPath(subject),
      given.graph ?? "",
      ...[given.commentId ?? given.env ?? []].flat(),
    ].join("\n"),
  );
  const folder = relative(topOfRepository(".") ?? ".", ".");
  const context = { subject, head, folder, linkTo: linker(pullRequest, head) };
  const within = (limit: number): JobResult => {
    const job = jobOf(planned, { ...context, limit });
    return { ...job, markdown: asWritten(job.markdown, access) };
  };
  const { markdown } = within(MARKDOWN_LIMITS[pullRequest.forge?.bodyLimit ?? "comment"]);
  const comment = { marker, body: `${marker}\n${markdown}`, onlyAsUpdate: !isNews(planned) };
  const result = (): JobResult => within(MARKDOWN_LIMITS.summary);
  return { pullRequest, subject, head, planned, result, comment };
}
