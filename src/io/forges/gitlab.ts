import { textAt } from "../../support/index.js";
import { baseOfPush, type Forge } from "./forge.js";

export const GITLAB: Forge = {
  name: "GitLab",
  tokenVariable: "GITLAB_TOKEN",
  permission: 'the "api" scope',
  bodyLimit: "note",
  updateMethod: "PUT",
  commitsIn: (request) => ({
    isMerged: textAt(request, "state") === "merged",
    baseBranch: textAt(request, "target_branch"),
    base: textAt(request, "diff_refs", "start_sha") ?? textAt(request, "diff_refs", "base_sha"),
    head: textAt(request, "sha"),
  }),
  authorField: "author",
  // A bot may use any account's token.
  mayBeBot: () => true,
  isRunning: (env) => Boolean(env.CI_PROJECT_ID || env.GITLAB_CI),

  context(env) {
    // A fork's pipeline runs in the fork, while its merge request belongs to the parent.
    const repo = env.CI_MERGE_REQUEST_PROJECT_ID || env.CI_PROJECT_ID;
    const isPush = !env.CI_MERGE_REQUEST_IID && env.CI_PIPELINE_SOURCE === "push";
    const project = env.CI_MERGE_REQUEST_PROJECT_URL || env.CI_PROJECT_URL;
    return {
      filesUrl: project && `${project}/-/blob`,
      apiUrl: env.CI_API_V4_URL,
      repo,
      number: env.CI_MERGE_REQUEST_IID,
      isPush,
      baseBranch: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME || undefined,
      // The first variable is set only when a merged result is checked out.
      base:
        env.CI_MERGE_REQUEST_TARGET_BRANCH_SHA || env.CI_MERGE_REQUEST_DIFF_BASE_SHA || undefined,
      isMergeBase: !isPush && !env.CI_MERGE_REQUEST_TARGET_BRANCH_SHA,
      baseUrl: project && repo !== env.CI_PROJECT_ID ? `${project}.git` : undefined,
      ...(isPush &&
        baseOfPush(env.CI_COMMIT_BEFORE_SHA, env.CI_COMMIT_BRANCH, env.CI_DEFAULT_BRANCH)),
      head:
        (env.CI_MERGE_REQUEST_IID &&
          (env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA)) ||
        undefined,
      checksOutRequest: Boolean(env.CI_MERGE_REQUEST_IID),
      fromFork: (env.CI_MERGE_REQUEST_SOURCE_PROJECT_ID || repo) !== repo,
    };
  },

  headers: (token) => ({ ...(token && { "private-token": token }), accept: "application/json" }),

  routes(repo, number) {
    const pullRequest = `projects/${encodeURIComponent(repo)}/merge_requests/${number}`;
    return {
      pullRequest,
      comments: `${pullRequest}/notes`,
      comment: (id) => `${pullRequest}/notes/${id}`,
      headRef: `refs/merge-requests/${number}/head`,
    };
  },
};
