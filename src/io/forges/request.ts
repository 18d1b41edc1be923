import { parseJson, textAt } from "../../support/index.js";
import { call, persistently, type Client } from "./client.js";

export interface RequestCommits {
  readonly base: string | undefined;
  readonly head: string | undefined;
}

/** The request's commits as they are now. */
export async function fetchCommits(client: Client): Promise<RequestCommits> {
  const { text } = await persistently(() => call(client, "GET", client.routes.pullRequest));
  const request = parseJson(text);
  return {
    base: textAt(request, ...client.forge.basePath),
    head: textAt(request, ...client.forge.headPath),
  };
}
