import { fieldAt, parseJson, textAt } from "../../support/index.js";
import { readSource } from "../files/read.js";
import { baseOfPush, type Forge, type RequestCommits } from "./forge.js";

const commitsIn = (pull: unknown): RequestCommits => ({
  isMerged: fieldAt(pull, "merged") === true,
  baseBranch: textAt(pull, "base", "ref"),
  base: textAt(pull, "base", "sha"),
  head: textAt(pull, "head", "sha"),
});

export const GITHUB: Forge = {
  name: "GitHub",
  tokenVariable: "GITHUB_TOKEN",
  permission: '"pull-requests: write"',
  bodyLimit: "comment",
  updateMethod: "PATCH",
  commitsIn,
  authorField: "user",
  mayBeBot: (comment) => textAt(comment, "user", "type") === "Bot",
  isRunning: (env) => Boolean(env.GITHUB_REPOSITORY || env.GITHUB_ACTIONS),

  context(env) {
    const event = env.GITHUB_EVENT_PATH
      ? parseJson(readSource(env.GITHUB_EVENT_PATH).text.trim())
      : undefined;
    const pull = fieldAt(event, "pull_request");
    const number =
      fieldAt(pull, "number") ??
      fieldAt(event, "number") ??
      (fieldAt(event, "issue", "pull_request") && fieldAt(event, "issue", "number"));
    const isPush = ["push", "merge_group"].includes(env.GITHUB_EVENT_NAME ?? "");
    return {
      isPush,
      filesUrl: `${env.GITHUB_SERVER_URL || "https://github.com"}/${env.GITHUB_REPOSITORY ?? ""}/blob`,
      apiUrl: env.GITHUB_API_URL || "https://api.github.com",
      repo: env.GITHUB_REPOSITORY,
      number: typeof number === "number" ? String(number) : undefined,
      ...commitsIn(pull),
      ...(textAt(pull, "base", "ref") === undefined && {
        baseBranch: env.GITHUB_BASE_REF || undefined,
      }),
      ...(isPush &&
        baseOfPush(
          textAt(event, "merge_group", "base_sha") ?? textAt(event, "before"),
          textAt(event, "ref")?.replace(/^refs\/heads\//, ""),
          textAt(event, "repository", "default_branch"),
        )),
      // Only these two actions make a new merge commit.
      mayBeRetargeted: !["opened", "synchronize"].includes(textAt(event, "action") ?? "opened"),
      checksOutRequest: pull !== undefined && env.GITHUB_EVENT_NAME !== "pull_request_target",
      fromFork:
        textAt(pull, "head", "repo", "full_name") !== textAt(pull, "base", "repo", "full_name"),
    };
  },

  headers: (token) => ({
    ...(token && { authorization: `Bearer ${token}` }),
    accept: "application/vnd.github+json",
    "x-github-api-version": "2022-11-28",
  }),

  routes(repo, number) {
    const root = `repos/${repo.split("/").map(encodeURIComponent).join("/")}`;
    return {
      pullRequest: `${root}/pulls/${number}`,
      comments: `${root}/issues/${number}/comments`,
      comment: (id) => `${root}/issues/comments/${id}`,
      headRef: `refs/pull/${number}/head`,
    };
  },
};
