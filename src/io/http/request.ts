import { codeOf, fieldAt, InputError, messageOf } from "../../support/index.js";
import { collect } from "../files/read.js";
import { redact } from "./secret.js";

export interface Request {
  readonly method?: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** The token in the headers, which no message may show. */
  readonly secret: string | undefined;
  readonly timeoutSeconds: number;
}

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

/** No answer came, so the request may or may not have been carried out. */
export class NoAnswer extends InputError {}

const MOST_REDIRECTS = 3;

const NETWORK_CAUSES: Partial<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was dropped",
  UND_ERR_SOCKET: "the connection was dropped",
  ENOTFOUND: "the host is unknown",
};

/** `label` names the setting, since the text itself may hold a password. */
export function parseBaseUrl(text: string, label: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InputError(`${label} is not an http:// or https:// URL.`);
  if (url.username || url.password)
    throw new InputError(
      `${label} holds a user name or password. Pass a token through the environment instead.`,
    );
  return new URL(`${url.origin}${url.pathname.replace(/\/*$/, "/")}`);
}

const PROXY_VARIABLES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

const hasProxy = (): boolean => PROXY_VARIABLES.some((name) => process.env[name]);

let proxied: typeof fetch | undefined;

/** Node's own fetch takes no proxy from the environment. */
async function fetcher(): Promise<typeof fetch> {
  if (!hasProxy()) return fetch;
  const { EnvHttpProxyAgent, fetch: ownFetch } = await import("undici");
  const dispatcher = new EnvHttpProxyAgent();
  return (proxied ??= ((url: URL, init: object) =>
    ownFetch(url, { ...init, dispatcher })) as unknown as typeof fetch);
}

function noAnswer({ url, secret, timeoutSeconds }: Request, thrown: unknown): InputError {
  if (thrown instanceof DOMException && thrown.name === "TimeoutError") {
    return new NoAnswer(
      `${url.origin} did not answer within ${timeoutSeconds} s. Check that the server is running, or raise --timeout.`,
    );
  }
  const cause = fieldAt(thrown, "cause") ?? thrown;
  // A retry would get the same certificate, so this is not a `NoAnswer`.
  if (/CERT|^UNABLE_TO_VERIFY/.test(codeOf(cause) ?? ""))
    return new InputError(
      `The certificate of ${url.origin} is not trusted: ${messageOf(cause)}. If your own certificate authority signed it, set NODE_EXTRA_CA_CERTS to that authority's certificate file.`,
    );
  return new NoAnswer(
    `Cannot reach ${url.origin}: ${NETWORK_CAUSES[codeOf(cause) ?? ""] ?? redact(messageOf(cause), secret)}. Check the URL, and that the server is running.${hasProxy() ? " Also check HTTPS_PROXY and NO_PROXY." : ""}`,
  );
}

async function exchange(request: Request): Promise<Answer> {
  const { url, method, headers, body, timeoutSeconds } = request;
  try {
    const response = await (proxied ?? (await fetcher()))(url, {
      method,
      headers,
      body,
      redirect: "manual",
      signal: AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)),
    });
    const bytes = response.body ? await collect(response.body, url.href) : Buffer.alloc(0);
    return { status: response.status, headers: response.headers, text: bytes.toString() };
  } catch (thrown) {
    throw thrown instanceof InputError ? thrown : noAnswer(request, thrown);
  }
}

/** Follows redirects only within the origin, so that a token never goes to another host. */
export async function send(request: Request, redirects = 0): Promise<Answer> {
  const answer = await exchange(request);
  const location = answer.headers.get("location");
  if (answer.status < 300 || answer.status >= 400 || location === null) return answer;
  const url = URL.canParse(location, request.url.href) ? new URL(location, request.url) : undefined;
  if (url?.origin !== request.url.origin) {
    throw new InputError(
      `${request.url.origin} redirects to ${redact(url?.origin ?? "an invalid URL", request.secret)}. The redirect was not followed, so the token was not sent there. If you trust that address, use it directly.`,
    );
  }
  if (redirects === MOST_REDIRECTS)
    throw new InputError(`${request.url.origin} redirects too many times.`);
  return send({ ...request, url }, redirects + 1);
}

/** The seconds that a `Retry-After` header asks for, as a number or a date. */
export function retryAfter({ headers }: Answer): number | undefined {
  const value = headers.get("retry-after") ?? "";
  const seconds = /^\d+(\.\d+)?$/.test(value)
    ? Number(value)
    : (Date.parse(value) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

export const backoffSeconds = (retries: number): number => 0.5 * 2 ** retries;

export const sleep = (seconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, seconds * 1000));
