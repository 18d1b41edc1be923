// Looks at a cluster before anything is decided: which graphs it has, and what else an apply would change.
import { existsSync } from "node:fs";
import { followsFromOthers, type ResourceChange } from "../../engine/index.js";
import { EngineFailure, readSource, schemaFileOf } from "../../io/index.js";
import type { Source } from "../../support/index.js";
import type { ClusterContext, ClusterControl } from "./control.js";
import { fittingQueries, unchangedSchema, type DeclaredGraph } from "./files.js";
import { addressIn } from "./place.js";

export interface SeenGraph extends DeclaredGraph {
  /** The graph's schema, including any mark. It is undefined if the cluster does not have the graph yet. */
  readonly live: Source | undefined;
  readonly olderGraph: boolean | undefined;
  /** The graph's schema differs from its file, or the graph is in the middle of a migration. */
  readonly isChanged: boolean;
  /** The command migrates this graph. */
  readonly isPicked: boolean;
  /** The graph's stored queries that do not check against its current schema. */
  readonly unfitting: readonly string[];
}

export interface ClusterView {
  readonly graphs: readonly SeenGraph[];
  /** What an apply changes while every graph keeps its schema. */
  readonly changes: readonly ResourceChange[];
}

type Reading = Pick<SeenGraph, "live" | "olderGraph"> & { readonly failure?: EngineFailure };

/** `staysClosed` is for a cluster that others may be writing to, where opening a graph could harm it. */
async function readGraph(
  id: string,
  control: ClusterControl,
  { engine: { release } }: ClusterContext,
  staysClosed: boolean,
): Promise<Reading> {
  const { name, folder } = addressIn(control.cluster, id, release);
  if (staysClosed && release.recoversOnOpen && folder && existsSync(schemaFileOf(folder)))
    return { live: { ...readSource(schemaFileOf(folder)), name }, olderGraph: undefined };
  try {
    const { text, olderGraph } = await control.site(id).graph.schema();
    return { live: { name, text }, olderGraph };
  } catch (thrown) {
    if (!(thrown instanceof EngineFailure)) throw thrown;
    return { live: undefined, olderGraph: undefined, failure: thrown };
  }
}

/**
 * Corrects the engine's plan for the queries that fit only the proposed schema. The bundle leaves those out,
 * so the plan shows them as deleted, or not at all.
 */
function withUnfitting(
  changes: readonly ResourceChange[],
  { id: graph, unfitting }: SeenGraph,
): ResourceChange[] {
  const isOf = (change: ResourceChange, name: string): boolean =>
    change.kind === "query" && change.graph === graph && change.name === name;
  return [
    ...changes.filter((change) => !unfitting.some((name) => isOf(change, name))),
    ...unfitting.map((name) => ({
      kind: "query",
      graph,
      name,
      operation: changes.some((change) => isOf(change, name)) ? "update" : "create",
    })),
  ];
}

/**
 * Inspects the cluster, and tells `control` which schema each graph has. `picked` is the one graph to
 * migrate, if the command names one.
 */
export async function viewOf(
  control: ClusterControl,
  context: ClusterContext,
  { picked, staysClosed = false }: { readonly picked?: string; readonly staysClosed?: boolean },
): Promise<ClusterView> {
  const { release } = context.engine;
  const graphs: SeenGraph[] = [];
  const failures = new Map<string, EngineFailure>();
  for (const graph of context.files.graphs) {
    const { failure, live, olderGraph } = await readGraph(graph.id, control, context, staysClosed);
    const schema = live ? unchangedSchema(live, graph, release) : graph.proposed;
    const fitting = fittingQueries(graph, schema, release);
    if (failure) failures.set(graph.id, failure);
    else control.standing.set(graph.id, schema);
    graphs.push({
      ...graph,
      live,
      olderGraph,
      isChanged: schema !== graph.proposed,
      isPicked: (picked ?? graph.id) === graph.id,
      unfitting: graph.stored
        .map(({ query }) => query.name.text)
        .filter((name) => !fitting.has(name)),
    });
  }

  async function planWith(added: readonly SeenGraph[]): Promise<ResourceChange[]> {
    const schemas = new Map([
      ...control.standing,
      ...added.map(({ id, proposed }) => [id, proposed] as const),
    ]);
    return control.plan(schemas).catch(async (thrown: unknown) => {
      // Validating the user's own folder gives an error that names their files, not the scratch bundle's.
      if (thrown instanceof EngineFailure) await control.validate();
      throw thrown;
    });
  }

  const unread = graphs.filter(({ live }) => !live);
  const all = await planWith(unread);
  // A graph that cannot be read counts as new only if the engine says so.
  for (const [id, failure] of failures)
    if (
      !all.some(
        ({ kind, name, operation }) => kind === "graph" && name === id && operation === "create",
      )
    )
      throw failure;
  const added = unread.filter(({ isPicked }) => isPicked && !context.options.abandon);
  const first = added.length === unread.length ? all : await planWith(added);
  // A graph that is not being migrated keeps its exact schema text, including its comments.
  const reworded = graphs.filter(
    ({ id, isPicked }) =>
      !isPicked && first.some((one) => one.kind === "schema" && one.name === id),
  );
  for (const { id, live } of reworded) if (live) control.standing.set(id, live);
  const planned = reworded.length > 0 ? await planWith(added) : first;
  const changes = graphs.filter(({ isPicked }) => isPicked).reduce(withUnfitting, planned);
  control.foresee(changes);
  return { graphs, changes };
}

/** The changes to show beside the plans: all but those that follow from another, or that a plan shows. */
export function changesToShow({ graphs, changes }: ClusterView): ResourceChange[] {
  return changes.filter((change) => {
    const graph = graphs.find(({ id }) => id === change.graph);
    if (change.kind !== "schema") return !followsFromOthers(change, changes);
    return graph?.live && !(graph.isPicked && graph.isChanged);
  });
}
