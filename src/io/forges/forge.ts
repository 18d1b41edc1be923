/** What the CI environment says about the pull request. Flags may override each field. */
export interface PullRequestContext {
  readonly apiUrl: string | undefined;
  readonly repo: string | undefined;
  readonly number: string | undefined;
  /** The branch that the pull request will be merged into. */
  readonly baseBranch: string | undefined;
  /** A commit of the base branch, which may be an old one. For a push, it is the commit before the push. */
  readonly base: string | undefined;
  /** The repository that has the base branch, if the job runs in a fork of that repository. */
  readonly baseUrl?: string;
  /** The pull request's newest commit when the job began. */
  readonly head: string | undefined;
  /** Whether this kind of job checks out the request, and not the default branch. */
  readonly checksOutRequest: boolean;
  readonly fromFork: boolean;
  readonly isMerged?: boolean;
  /** The job is for a push or a merge queue, which has a base but no request. */
  readonly isPush?: boolean;
  /** The push is to another branch than the default one. */
  readonly isSideBranch?: boolean;
  /** The merge commit that is checked out may be for an earlier base branch of the pull request. */
  readonly mayBeRetargeted?: boolean;
  /** `base` is only the commit that the pull request started from. The base branch may have moved since. */
  readonly isMergeBase?: boolean;
  /** The URL prefix for links to files. A commit and a path are appended to it. */
  readonly filesUrl?: string;
}

export type RequestCommits = Pick<PullRequestContext, "baseBranch" | "base" | "head" | "isMerged">;

export interface Routes {
  readonly pullRequest: string;
  readonly comments: string;
  readonly comment: (id: number) => string;
  /** The git ref of the request's head. */
  readonly headRef: string;
}

/** A push that makes a new branch has zeros for the commit before it. */
export function baseOfPush(
  before: string | undefined,
  branch: string | undefined,
  defaultBranch: string | undefined,
): Pick<PullRequestContext, "base" | "baseBranch" | "isSideBranch"> {
  const isSideBranch = branch !== undefined && branch !== (defaultBranch ?? branch);
  return before !== undefined && /[^0]/.test(before)
    ? { base: before, baseBranch: undefined, isSideBranch }
    : { base: undefined, baseBranch: defaultBranch, isSideBranch };
}

export interface Forge {
  readonly name: string;
  readonly tokenVariable: string;
  /** The permission that a token needs to post a comment. */
  readonly permission: string;
  readonly bodyLimit: "comment" | "note";
  readonly updateMethod: "PATCH" | "PUT";
  /** Reads the pull request's JSON. */
  commitsIn(request: unknown): RequestCommits;
  /** The field of a comment that holds its author. */
  readonly authorField: string;
  /** Whether a comment may be a bot's, as far as the forge shows that. */
  mayBeBot(comment: unknown): boolean;
  isRunning(env: NodeJS.ProcessEnv): boolean;
  context(env: NodeJS.ProcessEnv): PullRequestContext;
  headers(token: string | undefined): Record<string, string>;
  /** Returns the API paths, relative to the API's URL. */
  routes(repo: string, number: string): Routes;
}
