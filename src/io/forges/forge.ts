/** What the CI environment says of the pull request. Flags may override each. */
export interface PullRequestContext {
  readonly apiUrl: string | undefined;
  readonly repo: string | undefined;
  readonly number: string | undefined;
  /** A commit of the branch that it will be merged into. */
  readonly base: string | undefined;
  /** Its newest commit, if a merge of that with the base may be checked out. */
  readonly head?: string | undefined;
  readonly fromFork: boolean;
}

export interface Routes {
  readonly pullRequest: string;
  readonly comments: string;
  readonly comment: (id: number) => string;
}

export interface Forge {
  readonly name: string;
  readonly tokenVariable: string;
  /** What a token needs, to comment. */
  readonly permission: string;
  readonly updateMethod: "PATCH" | "PUT";
  /** Where the pull request's JSON has its base commit. */
  readonly basePath: readonly string[];
  isRunning(env: NodeJS.ProcessEnv): boolean;
  context(env: NodeJS.ProcessEnv): PullRequestContext;
  headers(token: string): Record<string, string>;
  /** Relative to the API's URL. */
  routes(repo: string, number: string): Routes;
}
