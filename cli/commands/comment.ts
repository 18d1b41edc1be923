import { Option } from "commander";
import {
  deliverComment,
  draftComment,
  failedJob,
  withOperands,
  type CommentDraft,
  type CommentOptions,
  type Delivery,
} from "../../src/project/index.js";
import { FORMAT_VERSION, jobAnnotation } from "../../src/report/index.js";
import { printError } from "../errors.js";
import { reportToActions } from "../github-actions.js";
import type { Definition } from "../definition.js";
import {
  formatOf,
  graphArgument,
  inGroup,
  planOptions,
  valued,
  type Format,
  type OutputOptions,
} from "../options.js";
import { complain, EXIT, note, print, printJson, warn } from "../output.js";
import { printGate, printPlans, terminalListener } from "../present.js";
import { forComment } from "../program-name.js";

const OUTCOMES: Record<NonNullable<Delivery["outcome"]>, string> = {
  superseded:
    "The comment is not changed, because the request has a newer commit. The run for that commit updates it.",
  merged: "The comment is not changed, because the request is merged already.",
  created: "Posted the comment.",
  updated: "Updated the comment.",
  unchanged: "The comment is up to date.",
  skipped: "Posted no comment: there is no change to show.",
};

function printDraft({ planned, comment }: CommentDraft, format: Format): void {
  if (format !== "json") print(comment.body);
  else if (Array.isArray(planned))
    printJson({ format_version: FORMAT_VERSION, comment: comment.body });
}

const commandStream = (options: OutputOptions): NodeJS.WriteStream =>
  formatOf(options) === "text" ? process.stdout : process.stderr;

/** Posts the comment and reports to the CI job. Returns false if the comment could not be brought up to date. */
async function publish(draft: CommentDraft, options: OutputOptions): Promise<boolean> {
  if (Array.isArray(draft.planned)) printPlans(draft.planned, options);
  const result = draft.result();
  const { client } = draft.pullRequest;
  const { outcome, warning, fault }: Delivery = client ? await deliverComment(client, draft) : {};
  const annotations = [
    ...(warning === undefined ? [] : [jobAnnotation("warning", warning)]),
    ...(fault === undefined ? [] : [jobAnnotation("error", fault)]),
    ...result.annotations,
  ];
  reportToActions({ ...result, annotations }, commandStream(options));
  if (outcome) note(OUTCOMES[outcome]);
  if (warning !== undefined) warn(warning);
  if (fault !== undefined) complain(fault);
  return fault === undefined;
}

async function run(options: CommentOptions & OutputOptions, operands: string[]): Promise<number> {
  const format = formatOf(options);
  const draft = await draftComment(
    withOperands(forComment(options), operands),
    terminalListener(),
  ).catch((thrown: unknown) => {
    if (!options.dryRun && thrown instanceof Error)
      reportToActions(failedJob(thrown), commandStream(options));
    throw thrown;
  });
  if (options.dryRun) printDraft(draft, format);
  const isDelivered = options.dryRun ?? (await publish(draft, options));
  // A dry run has printed the errors as Markdown already.
  if (!Array.isArray(draft.planned))
    return printError(draft.planned, options.dryRun && format === "markdown" ? "text" : format);
  const exitCode = printGate(draft.planned);
  return exitCode === EXIT.done && !isDelivered ? EXIT.badInput : exitCode;
}

export const COMMENT: Definition = {
  name: "comment",
  summary: "post the plan on a pull request, from CI",
  argument: graphArgument(),
  options: () => [
    ...planOptions(),
    ...inGroup("The pull request (default: the one that the CI job runs for):", [
      new Option("--dry-run", "print the comment, and post nothing"),
      new Option(
        "--forge <name>",
        "where to post, with the token in GITHUB_TOKEN or GITLAB_TOKEN",
      ).choices(["github", "gitlab"]),
      valued("--api-url <url>", "the address of the GitHub or GitLab API"),
      valued("--repo <name>", "owner/name, or a GitLab project's id"),
      valued("--pr <number>", "the pull or merge request"),
      valued("--comment-id <id>", "any text; jobs with different ids keep separate comments"),
    ]),
  ],
  unlisted: [
    "--store",
    "--allow-data-loss",
    "--timeout",
    "--snapshots",
    "--target",
    "--server",
    "--format",
  ],
  examples: [
    "comment --schema schema.pg --fail-on breaking",
    "comment --config cluster --git origin/main --dry-run",
  ],
  run,
};
