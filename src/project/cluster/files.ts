// The user's files of a cluster, and the bundle that they give for any set of schemas.
import type { Query } from "../../../grammar/query/tree.js";
import type { Release } from "../../engine/index.js";
import { readFrom, type Bundle, type ClusterGraph, type DeclaredCluster } from "../../io/index.js";
import { catalogOf, checkQuery, compile, hasErrors, parseQueries } from "../../language/index.js";
import { cached, type Source } from "../../support/index.js";
import { readQueries } from "../inputs/queries.js";
import { changesBetween } from "../newer-ref.js";
import type { Settings } from "../settings/settings.js";

/** The schema of each graph in a bundle, by its id. */
export type Schemas = ReadonlyMap<string, Source>;

interface StoredQuery {
  readonly source: Source;
  readonly query: Query;
}

export interface DeclaredGraph extends ClusterGraph {
  readonly proposed: Source;
  readonly stored: readonly StoredQuery[];
}

export interface ClusterFiles {
  readonly declared: DeclaredCluster;
  readonly graphs: readonly DeclaredGraph[];
  readonly policies: Bundle["policies"];
  readonly release: Release;
}

const NO_OTHER_QUERIES = { named: [], optional: [], takesDefaults: false };

function storedQueriesOf(graph: ClusterGraph, settings: Settings, release: Release): StoredQuery[] {
  const { tree } = settings;
  const found = readQueries(
    { ...graph, tree },
    { ...settings, queries: NO_OTHER_QUERIES },
    release,
  );
  return (found?.files ?? []).flatMap(({ source, only }) =>
    parseQueries(source, release)
      .queries.filter(({ name }) => only?.includes(name.text) ?? true)
      .map((query) => ({ source, query })),
  );
}

export const readClusterFiles = (
  declared: DeclaredCluster,
  settings: Settings,
  release: Release,
): ClusterFiles => ({
  declared,
  release,
  graphs: declared.graphs.map((graph) => ({
    ...graph,
    proposed: readFrom(settings.tree, graph.path),
    stored: storedQueriesOf(graph, settings, release),
  })),
  policies: declared.policies.map((one) => ({ ...one, source: readFrom(settings.tree, one.path) })),
});

export const meansTheSame = (live: Source, file: Source, release: Release): boolean =>
  live.text === file.text || changesBetween(live, file, release)?.length === 0;

/**
 * The schema text that leaves a graph unchanged when applied. When only comments change, the graph keeps its
 * old text but the cluster records the new text. So the file is the better guess at what the cluster has
 * recorded.
 */
export const unchangedSchema = (
  live: Source,
  { proposed }: DeclaredGraph,
  release: Release,
): Source => (meansTheSame(live, proposed, release) ? proposed : live);

const fittingCache = cached<DeclaredGraph, WeakMap<Source, Map<string, Source>>>(
  () => new WeakMap(),
);

/** The file of each stored query that checks against the schema, by the query's name. */
export function fittingQueries(
  graph: DeclaredGraph,
  source: Source,
  release: Release,
): Map<string, Source> {
  const known = fittingCache(graph).get(source);
  if (known) return known;
  const schema = compile(source, release);
  const catalog = hasErrors(schema) ? undefined : catalogOf(schema);
  const fitting = graph.stored.filter(
    ({ query }) => catalog && !checkQuery(query, catalog, release).fault,
  );
  const files = new Map(fitting.map(({ query, source: file }) => [query.name.text, file]));
  fittingCache(graph).set(source, files);
  return files;
}

/** The bundle leaves out the graphs that are not in `schemas`, and each policy that applies only to them. */
export function bundleOf(
  { declared, graphs, policies, release }: ClusterFiles,
  schemas: Schemas,
  storage: string | undefined,
): Bundle {
  return {
    declared,
    storage,
    graphs: graphs.flatMap((graph) => {
      const schema = schemas.get(graph.id);
      return schema
        ? { id: graph.id, schema, queries: fittingQueries(graph, schema, release) }
        : [];
    }),
    policies: policies.flatMap((policy) => {
      const ids = policy.graphs.filter((id) => schemas.has(id));
      return ids.length > 0 || policy.appliesToCluster ? { ...policy, graphs: ids } : [];
    }),
  };
}
