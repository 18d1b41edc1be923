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
    return `It needs a token, and none was sent, because ${SERVER_TOKEN} may be the token of another environment. Name this environment's own variable with token_env.`;
  if (status === 401)
    return hadToken
      ? `It does not accept the token in ${tokenVariable ?? ""}.`
      : `It needs a token: set ${tokenVariable ?? ""}.`;
  if (status === 403) return `The token may not read the graph ${quote(id)}. Ask for read access.`;
  if (status === 404) return `It serves no graph ${quote(id)}. Check --graph and --server.`;
  if (status === 429) return "It is limiting requests. Try again later.";
  return status === 503
    ? "It is unavailable. Try again later."
    : "Check that --server names an Omnigraph server.";
}

const describeAnswer = ({ url, status, complaint }: ServerAnswer): string =>
  `${url} answered ${status}${complaint && ` (${complaint})`}`;

/** Several releases share a contract, so the version comes first. */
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

/** The graphs that a server has. Its local paths say nothing of `cluster`'s, but an address does. */
export async function servedCluster(
  server: EngineServer,
  cluster: Cluster,
  file: string,
): Promise<KnownCluster> {
  const answer = await askServer(server, "graphs");
  const served = fieldAt(answer.body, "graphs");
  if (answer.status !== 200 || !Array.isArray(served)) {
    const message = `${describeAnswer(answer)}, with no list of graphs, so a removed graph or a moved storage would not be seen. Let the token list graphs, or plan with --git too.`;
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

/** The names of the queries that a server stores for a graph. Nothing if it does not list them. */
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
