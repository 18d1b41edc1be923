// Finds the pull request, from the CI environment and the flags.
import {
  GITHUB,
  GITLAB,
  parseBaseUrl,
  tokenFrom,
  type Client,
  type Forge,
  type PullRequestContext,
} from "../../io/index.js";
import { UsageError } from "../../support/index.js";
import type { Flags } from "../settings/flags.js";
import { DEFAULT_TIMEOUT } from "../settings/settings.js";

export interface CommentOptions extends Flags {
  readonly dryRun?: boolean;
  readonly forge?: "github" | "gitlab";
  readonly apiUrl?: string;
  readonly repo?: string;
  readonly pr?: string;
  /** Distinguishes this job's comment from the comments of other jobs on the same schema. */
  readonly commentId?: string;
}

export interface PullRequest {
  readonly forge?: Forge;
  readonly context: PullRequestContext | undefined;
  /** There is no client for a push, or for a dry run that lacks the details needed to call the forge. */
  readonly client: Client | undefined;
}

const FORGES = { github: GITHUB, gitlab: GITLAB };

function contextOf(forge: Forge, { apiUrl, repo, pr }: CommentOptions): PullRequestContext {
  const found = forge.context(process.env);
  const isOther = pr !== undefined && pr !== found.number;
  return {
    ...found,
    apiUrl: apiUrl ?? found.apiUrl,
    repo: repo ?? found.repo,
    number: pr ?? found.number,
    ...(isOther && {
      isMerged: false,
      baseBranch: undefined,
      base: undefined,
      head: undefined,
      checksOutRequest: false,
      isPush: false,
    }),
  };
}

function clientFor(
  forge: Forge,
  { apiUrl, repo, number, fromFork }: PullRequestContext,
  { timeout = DEFAULT_TIMEOUT, dryRun }: CommentOptions,
): Client | undefined {
  if (dryRun && !(number && repo && apiUrl)) return undefined;
  if (!number || !/^\d+$/.test(number))
    throw new UsageError(
      "There is no pull request to comment on. Run this command in a pull request's job, or pass the number with --pr.",
    );
  if (!repo) throw new UsageError("The repository is unknown. Pass --repo.");
  if (!apiUrl) throw new UsageError(`The URL of ${forge.name}'s API is unknown. Pass --api-url.`);
  const token = tokenFrom(forge.tokenVariable);
  if (!token && !fromFork && !dryRun)
    throw new UsageError(
      `Set ${forge.tokenVariable} to a token with ${forge.permission}, or pass --dry-run.`,
    );
  const api = parseBaseUrl(apiUrl, "The API's URL");
  return { forge, api, routes: forge.routes(repo, number), token, timeoutSeconds: timeout };
}

export function findPullRequest(options: CommentOptions): PullRequest {
  const forges = Object.values(FORGES);
  const forge = options.forge
    ? FORGES[options.forge]
    : (forges.find((one) => one.isRunning(process.env)) ??
      forges.find(({ tokenVariable }) => process.env[tokenVariable]));
  if (!forge && options.dryRun) return { context: undefined, client: undefined };
  if (!forge)
    throw new UsageError(
      "This command is not running in GitHub Actions or GitLab CI. Pass --forge, --repo and --pr. To only print the comment, pass --dry-run.",
    );
  const context = contextOf(forge, options);
  return {
    forge,
    context,
    client: context.isPush ? undefined : clientFor(forge, context, options),
  };
}
