import { parseJson } from "../../support/index.js";
import { call, persistently, type Client } from "./client.js";
import type { RequestCommits } from "./forge.js";

/** Fetches the pull request's current commits. */
export async function fetchCommits(client: Client): Promise<RequestCommits> {
  const { text } = await persistently(() => call(client, "GET", client.routes.pullRequest));
  return client.forge.commitsIn(parseJson(text));
}
