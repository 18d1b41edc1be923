import { releasesWhere, type Release } from "../../engine/index.js";
import {
  askServer,
  besideCluster,
  isRemote,
  SERVER_TOKEN,
  type Cluster,
  type EngineServer,
  type ServerAnswer,
} from "../../io/index.js";
import {
  fieldAt,
  fileWarning,
  InputError,
  listed,
  quote,
  textAt,
  type Diagnostic,
} from "../../support/index.js";
import type { EarlierCluster } from "../inputs/load.js";
import type { Accepted } from "./accepted.js";

function adviceFor({ status, hadToken }: ServerAnswer, id: string): string {
  if (status === 401)
    return hadToken
      ? `It does not accept the token in ${SERVER_TOKEN}.`
      : `It needs a token: set ${SERVER_TOKEN}.`;
  if (status === 403) return `The token may not read the graph ${quote(id)}. Ask for read access.`;
  if (status === 404) return `It serves no graph ${quote(id)}. Check --graph and --server.`;
  if (status === 429) return "It is limiting requests. Try again later.";
  return status === 503
    ? "It is unavailable. Try again later."
    : "Check that --server names an Omnigraph server.";
}

const describeAnswer = ({ url, status, complaint }: ServerAnswer): string =>
  `${url} answered ${status}${complaint && ` (${complaint})`}`;

function contractWarnings({ contract, url }: ServerAnswer, release: Release): Diagnostic[] {
  if (contract === undefined || contract === release.httpContract) return [];
  const names = releasesWhere(({ httpContract }) => httpContract === contract);
  const advice =
    names.length > 0
      ? `Pass --engine ${listed(names, "or")}.`
      : "It may be newer than this planner.";
  const message = `The server does not run ${release.name}, the release that this plan predicts. ${advice}`;
  return [fileWarning("other-release", url, message)];
}

export async function acceptedFromServer(server: EngineServer, id: string): Promise<Accepted> {
  const answer = await askServer(server, `graphs/${encodeURIComponent(id)}/schema`);
  const { url } = answer;
  if (answer.status !== 200)
    throw new InputError(`${describeAnswer(answer)}. ${adviceFor(answer, id)}`);
  const text = textAt(answer.body, "schema_source");
  if (text === undefined)
    throw new InputError(
      `${url} answered without a "schema_source". Check that --server names an Omnigraph server.`,
    );
  return {
    source: { name: url, text },
    uri: url,
    warnings: contractWarnings(answer, server.release),
  };
}

/** The graphs that a server has. Its local paths say nothing of `cluster`'s, but an address does. */
export async function servedCluster(
  server: EngineServer,
  cluster: Cluster,
  file: string,
): Promise<EarlierCluster> {
  const answer = await askServer(server, "graphs");
  const served = fieldAt(answer.body, "graphs");
  if (answer.status !== 200 || !Array.isArray(served)) {
    const message = `${describeAnswer(answer)}, with no list of graphs, so a removed graph or a moved storage would not be seen. Let the token list graphs, or plan with --git too.`;
    return { warnings: [fileWarning("graphs-not-listed", file, message)] };
  }
  const root = textAt(served[0], "uri")
    ?.replace(/\/graphs\/[^/]+$/, "")
    .replace(/^file:\/\//, "");
  const graphs = served
    .flatMap((graph) => textAt(graph, "graph_id") ?? [])
    .map((id) => ({
      id,
      // A removed graph's file is unknown. This one only says where its approvals are kept.
      path: besideCluster(file, `${id.replace(/\W/g, "_")}.pg`),
    }));
  const isComparable = root !== undefined && (isRemote(root) || isRemote(cluster.root));
  return { earlier: { root: isComparable ? root : cluster.root, graphs }, warnings: [] };
}
