// Finds the pull request and its base, from the CI environment and the flags.
import {
  fetchBase,
  GITHUB,
  GITLAB,
  lineOf,
  parseBaseUrl,
  tokenFrom,
  tryGit,
  type Client,
  type Forge,
  type PullRequestContext,
} from "../../io/index.js";
import { UsageError } from "../../support/index.js";
import type { PlanOptions } from "../options.js";

export interface CommentOptions extends PlanOptions {
  readonly dryRun?: boolean;
  readonly forge?: "github" | "gitlab";
  readonly apiUrl?: string;
  readonly repo?: string;
  readonly pr?: string;
}

export interface PullRequest {
  readonly context: PullRequestContext | undefined;
  /** None in a dry run, or for a fork that was given no token. */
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
    ...(isOther && { base: undefined, head: undefined }),
  };
}

function clientFor(
  forge: Forge,
  { apiUrl, repo, number, fromFork }: PullRequestContext,
  timeoutSeconds: number,
): Client | undefined {
  if (!number || !/^\d+$/.test(number))
    throw new UsageError(
      "There is no pull request to comment on. Run this for one, or pass --pr NUMBER.",
    );
  if (!repo) throw new UsageError("The repository is unknown. Pass --repo.");
  if (!apiUrl) throw new UsageError(`The URL of ${forge.name}'s API is unknown. Pass --api-url.`);
  const token = tokenFrom(forge.tokenVariable);
  if (token)
    return {
      forge,
      api: parseBaseUrl(apiUrl, "The API's URL"),
      routes: forge.routes(repo, number),
      token,
      timeoutSeconds,
    };
  if (fromFork) return undefined;
  throw new UsageError(
    `Set ${forge.tokenVariable} to a token with ${forge.permission}, or pass --dry-run.`,
  );
}

export function findPullRequest(options: CommentOptions): PullRequest {
  const forges = Object.values(FORGES);
  const forge = options.forge
    ? FORGES[options.forge]
    : (forges.find((one) => one.isRunning(process.env)) ??
      forges.find(({ tokenVariable }) => process.env[tokenVariable]));
  if (options.dryRun) return { context: forge && contextOf(forge, options), client: undefined };
  if (!forge)
    throw new UsageError(
      "This is neither GitHub Actions nor GitLab CI. Pass --forge, --repo and --pr, or --dry-run.",
    );
  const context = contextOf(forge, options);
  return { context, client: clientFor(forge, context, options.timeout) };
}

/** `folder` is any folder of the checkout. */
export async function baseOf(
  { context, client }: PullRequest,
  folder: string,
): Promise<string | undefined> {
  if (context?.head) {
    // GitHub checks out a merge whose base may be newer than the one that the event names.
    const [first, second] = lineOf(tryGit(folder, ["rev-parse", "HEAD^@"]).output).split("\n");
    if (second === context.head) return first;
  }
  return context?.base ?? (client && (await fetchBase(client)));
}
