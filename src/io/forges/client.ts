// Calls a forge's API, within its rate limits.
import { clip, counted, fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import { backoffSeconds, NoAnswer, retryAfter, send, sleep, type Answer } from "../http/request.js";
import { redact } from "../http/secret.js";
import type { Forge, Routes } from "./forge.js";

export interface Client {
  readonly forge: Forge;
  readonly api: URL;
  readonly routes: Routes;
  /**
   * The token is undefined in a fork's job that was given no token. Such a job can still read a public pull
   * request.
   */
  readonly token: string | undefined;
  readonly timeoutSeconds: number;
}

export class ForgeRefusal extends InputError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const MOST_RETRIES = 3;
const LONGEST_WAIT_SECONDS = 90;
/** The wait that GitHub recommends when a rate limit names no time. */
const DEFAULT_WAIT_SECONDS = 60;

/** The seconds to wait, if the answer is a rate limit. */
function rateLimitWait(answer: Answer): number | undefined {
  const { status, headers, text } = answer;
  if (status !== 403 && status !== 429) return undefined;
  const header = (name: string): string | null =>
    headers.get(`x-ratelimit-${name}`) ?? headers.get(`ratelimit-${name}`);
  const isLimited = status === 429 || /rate limit/i.test(text);
  const reset =
    header("remaining") === "0" || (isLimited && header("remaining") === null)
      ? Number(header("reset"))
      : 0;
  return (
    retryAfter(answer) ??
    (reset > 0
      ? Math.max(0.5, reset - Date.now() / 1000)
      : isLimited
        ? DEFAULT_WAIT_SECONDS
        : undefined)
  );
}

/** Whether an error means that the forge is unavailable for now. */
export const isOutage = (thrown: unknown): boolean =>
  thrown instanceof NoAnswer ||
  (thrown instanceof ForgeRefusal && (thrown.status >= 500 || thrown.status === 429));

/** A reason may be text, a list, or the faults of some fields. */
function reasonsIn(value: unknown, depth = 0): string[] {
  if (typeof value === "string") return [value];
  if (depth > 3 || typeof value !== "object" || value === null) return [];
  const message = textAt(value, "message");
  return message === undefined
    ? Object.values(value).flatMap((part) => reasonsIn(part, depth + 1))
    : [message];
}

function refusal({ forge, token }: Client, { status, text }: Answer): ForgeRefusal {
  const body = parseJson(text);
  const reasons = ["message", "errors", "error", "error_description"].flatMap((field) =>
    reasonsIn(fieldAt(body, field)),
  );
  const said = clip(redact(reasons.join(": "), token), 400);
  const advice: Partial<Record<number, string>> = {
    401: ` Check ${forge.tokenVariable}.`,
    404: " Check the repository, the pull request's number and the token's access.",
  };
  return new ForgeRefusal(
    status,
    `${forge.name} answered ${status}${said && ` (${said})`}.${advice[status] ?? ""}`,
  );
}

/**
 * Sends one request, and throws if it fails. A rate-limited request was not carried out, so it is sent again.
 */
export async function call(
  client: Client,
  method: string,
  path: string | URL,
  body?: object,
): Promise<Answer> {
  const { forge, api, token, timeoutSeconds } = client;
  const headers = {
    ...forge.headers(token),
    "user-agent": "omnigraph-schema-planner",
    ...(body && { "content-type": "application/json" }),
  };
  let waited = 0;
  for (let retries = 0; ; retries++) {
    const answer = await send({
      method,
      url: new URL(path, api),
      headers,
      body: body && JSON.stringify(body),
      secret: token,
      timeoutSeconds,
    });
    const wait = rateLimitWait(answer);
    if (wait === undefined) {
      if (answer.status >= 300) throw refusal(client, answer);
      return answer;
    }
    waited += wait;
    if (retries === MOST_RETRIES || waited > LONGEST_WAIT_SECONDS) {
      throw new ForgeRefusal(
        429,
        `${forge.name}'s rate limit is used up. Run the job again in ${counted(Math.max(1, Math.ceil(wait / 60)), "minute")}.`,
      );
    }
    await sleep(wait);
  }
}

/** Runs an operation again after a server error or a lost answer. It must be safe to repeat. */
export async function persistently<T>(operation: () => Promise<T>, retries = 0): Promise<T> {
  try {
    return await operation();
  } catch (thrown) {
    const isPassing =
      thrown instanceof NoAnswer || (thrown instanceof ForgeRefusal && thrown.status >= 500);
    if (!isPassing || retries === MOST_RETRIES) throw thrown;
    await sleep(backoffSeconds(retries));
    return persistently(operation, retries + 1);
  }
}
