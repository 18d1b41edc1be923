// Asks the engine's server.
import type { Release } from "../../engine/index.js";
import { clip, parseJson, textAt } from "../../support/index.js";
import {
  backoffSeconds,
  parseBaseUrl,
  retryAfter,
  send,
  sleep,
  type Answer,
  type Request,
} from "../http/request.js";
import { redact, tokenFrom } from "../http/secret.js";
import type { EngineProgram } from "./program.js";

export interface EngineServer {
  readonly url: string;
  /** The release whose HTTP contract is tried first. */
  readonly release: Release;
  readonly timeoutSeconds: number;
  /** The environment variable that holds this server's token, if there is one. */
  readonly tokenVariable: string | undefined;
}

export interface ServerAnswer {
  readonly url: string;
  readonly status: number;
  readonly body: unknown;
  /** The contract that the server speaks, if it names one. */
  readonly contract: string | undefined;
  /** The server's own error message. */
  readonly complaint: string;
  readonly hadToken: boolean;
}

export const SERVER_TOKEN = "OMNIGRAPH_BEARER_TOKEN";

const CONTRACT = "Omnigraph-Http-Api";
const MOST_RETRIES = 3;
const LONGEST_WAIT_SECONDS = 20;

async function sendPatiently(request: Request, retries = 0): Promise<Answer> {
  const answer = await send(request);
  const wait = retryAfter(answer) ?? backoffSeconds(retries);
  const isPassing = [429, 503].includes(answer.status);
  if (!isPassing || retries === MOST_RETRIES || wait > LONGEST_WAIT_SECONDS) return answer;
  await sleep(wait);
  return sendPatiently(request, retries + 1);
}

export async function askServer(server: EngineServer, path: string): Promise<ServerAnswer> {
  const url = new URL(path, parseBaseUrl(server.url, "The server's address"));
  const secret = server.tokenVariable === undefined ? undefined : tokenFrom(server.tokenVariable);
  const ask = (contract: string | undefined): Promise<Answer> => {
    const headers = {
      accept: "application/json",
      ...(secret && { authorization: `Bearer ${secret}` }),
      ...(contract && { [CONTRACT]: contract }),
    };
    return sendPatiently({ url, headers, secret, timeoutSeconds: server.timeoutSeconds });
  };

  let answer = await ask(server.release.httpContract);
  // Every response names the contract that the server speaks.
  const contract = answer.headers.get(CONTRACT) ?? undefined;
  if (answer.status === 400 && contract && contract !== server.release.httpContract)
    answer = await ask(contract);
  const body = parseJson(answer.text);
  const complaint = clip(redact(textAt(body, "error") ?? "", secret), 300);
  return { url: url.href, status: answer.status, body, contract, complaint, hadToken: !!secret };
}

/**
 * The engine reads its token from one fixed variable, so that variable must hold this graph's token or be
 * unset.
 */
export const withToken = (engine: EngineProgram, variable: string | undefined): EngineProgram => ({
  ...engine,
  env: {
    ...engine.env,
    [SERVER_TOKEN]: variable === undefined ? undefined : process.env[variable],
  },
});
