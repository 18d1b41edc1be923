/** What the CI environment says of the pull request. Flags may override each. */
export interface PullRequestContext {
  readonly apiUrl: string | undefined;
  readonly repo: string | undefined;
  readonly number: string | undefined;
  /** A commit of the branch that it will be merged into. */
  readonly base: string | undefined;
  /** Its newest commit when the job began. */
  readonly head: string | undefined;
  /** Whether this kind of job checks out the request, and not the default branch. */
  readonly checksOutRequest: boolean;
  readonly fromFork: boolean;
  /** The job is for a push or a merge queue, which has a base but no request. */
  readonly isPush?: boolean;
  /** What a commit and a path are put after, to show that file. */
  readonly filesUrl?: string;
}

export interface Routes {
  readonly pullRequest: string;
  readonly comments: string;
  readonly comment: (id: number) => string;
  /** The git ref of the request's head. */
  readonly headRef: string;
}

export interface Forge {
  readonly name: string;
  readonly tokenVariable: string;
  /** What a token needs, to comment. */
  readonly permission: string;
  readonly bodyLimit: "comment" | "note";
  readonly updateMethod: "PATCH" | "PUT";
  /** Where the pull request's JSON has its base commit, and its head. */
  readonly basePath: readonly string[];
  readonly headPath: readonly string[];
  /** The field of a comment that holds its author. */
  readonly authorField: string;
  /** Whether a comment may be a bot's, as far as the forge shows that. */
  mayBeBot(comment: unknown): boolean;
  isRunning(env: NodeJS.ProcessEnv): boolean;
  context(env: NodeJS.ProcessEnv): PullRequestContext;
  headers(token: string | undefined): Record<string, string>;
  /** Relative to the API's URL. */
  routes(repo: string, number: string): Routes;
}
