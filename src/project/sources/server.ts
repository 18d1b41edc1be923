import { isRemote, releaseOfVersion, RELEASES } from "../../engine/index.js";
import {
  askServer,
  removedGraph,
  isOlderGraph,
  SERVER_TOKEN,
  type Cluster,
  type EngineServer,
  type ServerAnswer,
} from "../../io/index.js";
import {
  fieldAt,
  fileWarning,
  ignoreBadInput,
  InputError,
  quote,
  textAt,
} from "../../support/index.js";
import type { KnownCluster } from "../inputs/cluster-history.js";
import type { Accepted } from "./accepted.js";

function adviceFor(
  { status, hadToken }: ServerAnswer,
  id: string,
  { tokenVariable }: EngineServer,
): string {
  if (status === 401 && tokenVariable === undefined)
    return `The server needs a token. No token was sent, because ${SERVER_TOKEN} may be the token of another environment. In the project file, set token_env to the variable that holds this environment's token.`;
  if (status === 401)
    return hadToken
      ? `The server does not accept the token in ${tokenVariable ?? ""}.`
      : `The server needs a token: set ${tokenVariable ?? ""}.`;
  if (status === 403)
    return `The token is not allowed to read the graph ${quote(id)}. Ask for read access.`;
  if (status === 404) return `The server has no graph ${quote(id)}. Check --graph and --server.`;
  if (status === 429) return "The server is limiting requests. Try again later.";
  return status === 503
    ? "The server is unavailable. Try again later."
    : "Check that --server names an Omnigraph server.";
}

const describeAnswer = ({ url, status, complaint }: ServerAnswer): string =>
  `${url} answered ${status}${complaint && ` (${complaint})`}`;

/** Detects a server's release. Several releases share one HTTP contract, so the version is tried first. */
async function releaseOfServer(
  server: EngineServer,
  { contract }: ServerAnswer,
): Promise<Pick<Accepted, "detection" | "candidates">> {
  const health = await askServer(server, "healthz").catch(ignoreBadInput);
  const detection = releaseOfVersion(textAt(health?.body, "version") ?? "");
  if (detection) return { detection };
  const candidates = RELEASES.filter(({ httpContract }) => httpContract === contract);
  const [only, other] = candidates;
  if (only && other) return { detection: "failed", candidates };
  return { detection: only ? { release: only } : (releaseOfVersion(contract ?? "") ?? "failed") };
}

export async function acceptedFromServer(server: EngineServer, id: string): Promise<Accepted> {
  const answer = await askServer(server, `graphs/${encodeURIComponent(id)}/schema`);
  const { url } = answer;
  if (answer.status !== 200)
    throw new InputError(`${describeAnswer(answer)}. ${adviceFor(answer, id, server)}`);
  const text = textAt(answer.body, "schema_source");
  if (text === undefined)
    throw new InputError(
      `${url} answered without a "schema_source". Check that --server names an Omnigraph server.`,
    );
  return {
    source: { name: url, text },
    uri: url,
    olderGraph: isOlderGraph(answer.body),
    ...(await releaseOfServer(server, answer)),
  };
}

/**
 * Lists the graphs that a server has. The server's storage root is compared with that of `cluster` only if
 * one of them is remote, because local paths on two machines cannot be compared.
 */
export async function servedCluster(
  server: EngineServer,
  cluster: Cluster,
  file: string,
): Promise<KnownCluster> {
  const answer = await askServer(server, "graphs");
  const served = fieldAt(answer.body, "graphs");
  if (answer.status !== 200 || !Array.isArray(served)) {
    const message = `${describeAnswer(answer)}, with no list of graphs, so this plan would not show a removed graph or moved storage. Allow the token to list graphs, or run a second plan with --git.`;
    return { isUnlisted: true, warnings: [fileWarning("graphs-not-listed", file, message)] };
  }
  const root = textAt(served[0], "uri")
    ?.replace(/\/graphs\/[^/]+$/, "")
    .replace(/^file:\/\//, "");
  const graphs = served
    .flatMap((graph) => textAt(graph, "graph_id") ?? [])
    .map((id) => removedGraph(id, file));
  const isComparable = root !== undefined && (isRemote(root) || isRemote(cluster.root));
  return { earlier: { root: isComparable ? root : cluster.root, graphs }, warnings: [] };
}

/** Returns the names of a graph's stored queries, or undefined if the server does not list them. */
export async function servedQueryNames(
  server: EngineServer,
  id: string,
): Promise<string[] | undefined> {
  const answer = await askServer(server, `graphs/${encodeURIComponent(id)}/queries`);
  const queries = answer.status === 200 ? fieldAt(answer.body, "queries") : undefined;
  return Array.isArray(queries)
    ? queries.flatMap((query) => textAt(query, "name") ?? [])
    : undefined;
}
