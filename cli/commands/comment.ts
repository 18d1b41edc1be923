import { dirname } from "node:path";
import { verdictOf } from "../../src/changes/classes.js";
import { InputError } from "../../src/files/errors.js";
import { Refusal } from "../../src/forges/client.js";
import { markerFor, postComment, type Comment, type Posting } from "../../src/forges/comments.js";
import { repositoryPath } from "../../src/git/repository-path.js";
import { hasNewWarnings } from "../../src/plan/new-warnings.js";
import { allChanges, type GraphPlan } from "../../src/plan/plan.js";
import { changeAnnotations, diagnosticAnnotation } from "../../src/report/annotations.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { failureMarkdown } from "../../src/report/markdown/diagnostics.js";
import { planMarkdown } from "../../src/report/markdown/plan.js";
import { SchemaError } from "../../src/text/diagnostics.js";
import { reportToActions, type Report } from "../comment/actions.js";
import {
  baseOf,
  findPullRequest,
  type CommentOptions,
  type PullRequest,
} from "../comment/pull-request.js";
import { reportFailure } from "../failure.js";
import { formatOf } from "../options.js";
import { complain, EXIT, note, print, printJson, warn } from "../output.js";
import { namesSource } from "../planning/origin.js";
import { loadPlans } from "../planning/plans.js";
import { applyGate, printPlans } from "../planning/present.js";
import { subjectOf } from "../planning/schema-files.js";

type Planned = GraphPlan[] | SchemaError | InputError;

const OUTCOMES: Record<Posting, string> = {
  created: "Posted the comment.",
  updated: "Updated the comment.",
  unchanged: "The comment is up to date.",
  skipped: "Posted no comment: there is no change to show.",
};

function reportOf(planned: Planned): Report & Pick<Comment, "onlyAsUpdate"> {
  if (!Array.isArray(planned)) {
    const diagnostics = planned instanceof SchemaError ? planned.diagnostics : [];
    // A fault in the job's setup is no news for reviewers, but an earlier verdict must not stand.
    const onlyAsUpdate = diagnostics.length === 0;
    return {
      markdown: failureMarkdown(planned.message, diagnostics),
      annotations: diagnostics.map(diagnosticAnnotation),
      verdict: "error",
      supported: false,
      onlyAsUpdate,
    };
  }
  const [plans, changes] = [planned.map(({ plan }) => plan), allChanges(planned)];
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

async function plan(
  options: CommentOptions,
  graph: string | undefined,
  pullRequest: PullRequest,
): Promise<Planned> {
  try {
    const git = namesSource(options, graph)
      ? options.git
      : await baseOf(pullRequest, dirname(subjectOf(options)));
    return await loadPlans({ ...options, git }, graph);
  } catch (thrown) {
    if (thrown instanceof SchemaError || thrown instanceof InputError) return thrown;
    throw thrown;
  }
}

/** Says whether all went as it should. A fork's lack of access is as it should be. */
async function deliver({ client }: PullRequest, comment: Comment): Promise<boolean> {
  try {
    if (client) note(OUTCOMES[await postComment(client, comment)]);
    else warn("No comment is posted: a fork's pull request was given no token.");
    return true;
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const isReadOnly = thrown instanceof Refusal && thrown.status === 403;
    if (isReadOnly)
      warn(
        `No comment is posted. ${thrown.message} A fork's token is read-only; any other needs ${client?.forge.permission ?? ""}.`,
      );
    else complain(`The comment could not be posted. ${thrown.message}`);
    return isReadOnly;
  }
}

export async function run(options: CommentOptions, [graph]: string[]): Promise<number> {
  const marker = markerFor([repositoryPath(subjectOf(options)), options.graph ?? ""].join("\n"));
  const pullRequest = findPullRequest(options);
  const planned = await plan(options, graph, pullRequest);
  const report = reportOf(planned);
  const comment = {
    marker,
    body: `${marker}\n${report.markdown}`,
    onlyAsUpdate: report.onlyAsUpdate,
  };

  let isDelivered = true;
  if (options.dryRun) {
    if (formatOf(options) !== "json") print(comment.body);
    else if (Array.isArray(planned))
      printJson({ format_version: FORMAT_VERSION, comment: comment.body });
  } else {
    if (Array.isArray(planned)) await printPlans(planned, options);
    reportToActions(report, formatOf(options) === "text" ? process.stdout : process.stderr);
    isDelivered = await deliver(pullRequest, comment);
  }
  if (!Array.isArray(planned)) {
    const format = formatOf(options);
    // A dry run has printed the errors as Markdown already.
    return reportFailure(planned, options.dryRun && format === "markdown" ? "text" : format);
  }
  return applyGate(planned, options) || (isDelivered ? EXIT.done : EXIT.badInput);
}
