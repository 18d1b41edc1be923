// Runs the gate on one request as each kind of job would, in a clone of depth 1.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { serveForge, TOKEN } from "./forge.js";
import { baseEnv, workspace } from "./program.js";

function mergeOf({ git }, target) {
  git(`checkout -q --detach ${target}`);
  git("merge -q --no-ff -m merge topic");
  return git("rev-parse HEAD");
}

/** `origin` has the branches main and topic. GitHub's merge commit is still the one into `firstTarget`. */
export async function jobsFor(origin, firstTarget = "main") {
  const { git } = origin;
  const [tip, head] = ["main", "topic"].map((ref) => git(`rev-parse ${ref}`));
  const cut = git("merge-base main topic");
  const merge = mergeOf(origin, "main");
  const keptMerge = firstTarget === "main" ? merge : mergeOf(origin, firstTarget);
  git("checkout -q topic");
  git("config uploadpack.allowAnySHA1InWant true");
  const [hub, lab] = await Promise.all(
    ["github", "gitlab"].map((name) => serveForge(name, { base: cut, head })),
  );

  // An event names the commit that main was at when the request was last pushed to.
  const request = {
    pull_request: { number: 7, base: { ref: "main", sha: cut }, head: { sha: head } },
  };
  const github = (name, commit, event) => ({
    commit,
    event,
    env: {
      GITHUB_EVENT_NAME: name,
      GITHUB_REPOSITORY: "o/r",
      GITHUB_API_URL: `${hub.url}/api`,
      GITHUB_TOKEN: TOKEN,
    },
  });
  const gitlab = (commit, env) => ({
    commit,
    env: {
      CI_PROJECT_ID: "42",
      CI_API_V4_URL: `${lab.url}/api`,
      GITLAB_TOKEN: TOKEN,
      CI_COMMIT_SHA: commit,
      ...env,
    },
  });
  const mergeRequest = {
    CI_MERGE_REQUEST_IID: "7",
    CI_MERGE_REQUEST_TARGET_BRANCH_NAME: "main",
    CI_MERGE_REQUEST_DIFF_BASE_SHA: cut,
  };
  return {
    pull_request: github("pull_request", keptMerge, request),
    pull_request_target: github("pull_request_target", tip, request),
    merge_group: github("merge_group", merge, { merge_group: { base_sha: tip, head_sha: merge } }),
    push: github("push", merge, { before: tip, after: merge }),
    "GitLab's branch": gitlab(head, mergeRequest),
    "GitLab's merged result": gitlab(merge, {
      ...mergeRequest,
      CI_MERGE_REQUEST_TARGET_BRANCH_SHA: tip,
      CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: head,
    }),
    "GitLab's push": gitlab(merge, { CI_PIPELINE_SOURCE: "push", CI_COMMIT_BEFORE_SHA: tip }),
  };
}

/** Checks out the job's commit, and gives a way to run `schema comment` there. */
export function runnerFor(origin, { commit, event = {}, env }) {
  const runner = workspace({ "event.json": JSON.stringify(event) });
  mkdirSync(runner.path("checkout"));
  const sh = (script) =>
    execFileSync("sh", ["-ec", script], {
      cwd: runner.path("checkout"),
      env: baseEnv(runner.root),
      stdio: "pipe",
    });
  sh(
    `git init -q; git remote add origin file://${origin.root}; git fetch -q --depth=1 origin ${commit}; git checkout -q ${commit}`,
  );
  const comment = (flags = "", folder = ".") =>
    runner.run(`schema comment ${flags}`.trim(), {
      cwd: `checkout/${folder}`,
      env: { ...env, GITHUB_EVENT_PATH: runner.path("event.json") },
    });
  return { ...runner, sh, comment };
}

/** Runs one job, by its name in `jobsFor`. */
export async function runJob(origin, name, flags) {
  return runnerFor(origin, (await jobsFor(origin))[name]).comment(flags);
}
