import { RELEASES, type Release } from "../../engine/index.js";
import {
  backoffSeconds,
  parseBaseUrl,
  redact,
  retryAfter,
  send,
  sleep,
  tokenFrom,
  type Answer,
  type Request,
} from "../../io/index.js";
import {
  clip,
  fileWarning,
  InputError,
  listed,
  parseJson,
  quote,
  textAt,
  type Diagnostic,
} from "../../support/index.js";
import type { Accepted } from "./accepted.js";

export interface ServedGraph {
  readonly server: string;
  readonly id: string;
  readonly release: Release;
  readonly timeoutSeconds: number;
}

const CONTRACT = "Omnigraph-Http-Api";
const TOKEN = "OMNIGRAPH_BEARER_TOKEN";
const MOST_RETRIES = 3;
const LONGEST_WAIT_SECONDS = 20;

async function sendPatiently(request: Request, retries = 0): Promise<Answer> {
  const answer = await send(request);
  const wait = retryAfter(answer) ?? backoffSeconds(retries);
  if (
    ![429, 503].includes(answer.status) ||
    retries === MOST_RETRIES ||
    wait > LONGEST_WAIT_SECONDS
  )
    return answer;
  await sleep(wait);
  return sendPatiently(request, retries + 1);
}

function adviceFor({ status }: Answer, id: string, hasToken: boolean): string {
  if (status === 401)
    return hasToken
      ? `It does not accept the token in ${TOKEN}.`
      : `It needs a token: set ${TOKEN}.`;
  if (status === 403) return `The token may not read the graph ${quote(id)}. Ask for read access.`;
  if (status === 404) return `It serves no graph ${quote(id)}. Check --graph and --server.`;
  if (status === 429) return "It is limiting requests. Try again later.";
  return status === 503
    ? "It is unavailable. Try again later."
    : "Check that --server names an Omnigraph server.";
}

function contractWarnings(
  contract: string | null,
  { release }: ServedGraph,
  uri: string,
): Diagnostic[] {
  if (contract === null || contract === release.httpContract) return [];
  const names = RELEASES.filter(({ httpContract }) => httpContract === contract).map(
    ({ name }) => name,
  );
  const advice =
    names.length > 0
      ? `Pass --engine ${listed(names, "or")}.`
      : "It may be newer than this planner.";
  return [
    fileWarning(
      "other-release",
      uri,
      `The server does not run ${release.name}, the release that this plan predicts. ${advice}`,
    ),
  ];
}

export async function acceptedFromServer(graph: ServedGraph): Promise<Accepted> {
  const url = new URL(
    `graphs/${encodeURIComponent(graph.id)}/schema`,
    parseBaseUrl(graph.server, "--server"),
  );
  const secret = tokenFrom(TOKEN);
  const ask = (contract: string | undefined): Promise<Answer> => {
    const headers = {
      accept: "application/json",
      ...(secret && { authorization: `Bearer ${secret}` }),
      ...(contract && { [CONTRACT]: contract }),
    };
    return sendPatiently({ url, headers, secret, timeoutSeconds: graph.timeoutSeconds });
  };

  let answer = await ask(graph.release.httpContract);
  // Every response names the contract that the server speaks.
  const contract = answer.headers.get(CONTRACT);
  if (answer.status === 400 && contract && contract !== graph.release.httpContract)
    answer = await ask(contract);

  const body = parseJson(answer.text);
  if (answer.status !== 200) {
    const said = clip(redact(textAt(body, "error") ?? "", secret), 300);
    throw new InputError(
      `${url.href} answered ${answer.status}${said && ` (${said})`}. ${adviceFor(answer, graph.id, secret !== undefined)}`,
    );
  }
  const text = textAt(body, "schema_source");
  if (text === undefined)
    throw new InputError(
      `${url.href} answered without a "schema_source". Check that --server names an Omnigraph server.`,
    );
  return {
    source: { name: url.href, text },
    uri: url.href,
    warnings: contractWarnings(contract, graph, url.href),
  };
}
