import { serveForge, TOKEN } from "./forge.js";
import { repository } from "./git.js";
import { node } from "./library.js";

export const BASE_SCHEMA = node("x: I32", "y: I32 # an old warning");

/** A repository whose checked-out branch drops A.x, with a stand-in forge and its CI's variables. */
export async function pullRequest(name, { files, ...forgeOptions } = {}) {
  const repo = repository({ "db/a.pg": BASE_SCHEMA, "db/b.pg": node(), ...files });
  const base = repo.git("rev-parse main");
  const forge = await serveForge(name, { base, ...forgeOptions });
  const env = {
    github: {
      GITHUB_TOKEN: TOKEN,
      GITHUB_API_URL: `${forge.url}/api`,
      GITHUB_REPOSITORY: "o/r",
      GITHUB_EVENT_PATH: repo.path(".git/event.json"),
    },
    gitlab: {
      GITLAB_TOKEN: TOKEN,
      CI_API_V4_URL: `${forge.url}/api`,
      CI_PROJECT_ID: "42",
      CI_MERGE_REQUEST_IID: "7",
      CI_MERGE_REQUEST_DIFF_BASE_SHA: base,
    },
  }[name];
  const setEvent = (event) => repo.write(".git/event.json", JSON.stringify(event));

  /** Commits, and tells the forge and the next job of the new head. */
  function push(changed) {
    repo.commit(changed);
    const sha = repo.git("rev-parse HEAD");
    forge.request.head = env.CI_COMMIT_SHA = sha;
    setEvent({ pull_request: { number: 7, base: { sha: base }, head: { sha } } });
  }

  push({ "db/a.pg": node("y: I32") });
  const comment = (flags = "--schema db/a.pg", options = {}) =>
    repo.run(`schema comment ${flags}`, { ...options, env: { ...env, ...options.env } });
  return { ...repo, forge, env, comment, push, setEvent };
}

export const headings = ({ comments }) =>
  comments.map(({ body }) => /^## Schema [\w ]+: (.*)/m.exec(body)?.[1]);
