// Gives each graph of a cluster the input and the options that the migration of one graph takes.
import { clusterGraphPath } from "../../engine/index.js";
import { splitMark, stepFlags } from "../../plan/index.js";
import { ignoreBadInput, listed, UsageError } from "../../support/index.js";
import { withoutDataSteps } from "../convert/options.js";
import { clusterWarnings } from "../inputs/cluster-warnings.js";
import type { GraphInput } from "../inputs/graph-input.js";
import { routeArgumentsOf } from "../inputs/route-arguments.js";
import { withNeighbours } from "../inputs/schema-files.js";
import { graphIdentity } from "../migrate/engine.js";
import type { MigrateOptions, MigrationListener } from "../migrate/options.js";
import { defaultWorkFolder } from "../migrate/work.js";
import { readEntries } from "../saved/entries.js";
import { beforeMigration } from "../sources/unfinished.js";
import type { ClusterContext } from "./control.js";
import { addressIn, targetIn, type ClusterPlace } from "./place.js";
import type { ClusterView, SeenGraph } from "./view.js";

export interface Member extends SeenGraph {
  readonly input: GraphInput;
  readonly identity: string;
  readonly work: string;
  readonly options: MigrateOptions;
  /** This listener names the graph in each step and warning. */
  readonly listener: MigrationListener;
  /** The branches that a rehearsal's copy lacks. */
  readonly branches?: readonly string[];
}

/**
 * The graphs that get the data options. An option does not name its graph, so it goes to the graphs with an
 * unfinished migration, or else to those of the one schema file that changes.
 */
function takersOfFlags({ graphs }: ClusterView, options: MigrateOptions): SeenGraph[] {
  const picked = graphs.filter(({ isPicked, live }) => isPicked && live);
  if (options.restore !== undefined && picked.length > 1)
    throw new UsageError("--restore takes the export of one graph. Pick that graph with --graph.");
  const marked = picked.filter(({ live }) => live && splitMark(live).mark);
  const changed = marked.length > 0 ? marked : picked.filter(({ isChanged }) => isChanged);
  const paths = new Set(changed.map(({ path }) => path));
  const [[name] = []] = stepFlags(options);
  if (name !== undefined && paths.size > 1)
    throw new UsageError(
      `More than one graph changes (${listed(changed.map(({ id }) => id))}), so it is not clear which graph ${name} is for. Save each graph's data steps with --graph, --rehearse and --save. Then migrate the cluster without the data options.`,
    );
  return picked.filter(({ path }) => paths.size !== 1 || paths.has(path));
}

/** The --skip ids of each graph. An id that no graph has goes to every graph, so that the plan reports it. */
async function skipsByGraph(
  { graphs }: ClusterView,
  { options: { settings }, engine }: ClusterContext,
): Promise<Map<string, string[]>> {
  const { skippedEntries = [], tree } = settings;
  const owned = new Map<string, string[]>();
  for (const { id, path } of skippedEntries.length > 0 ? graphs : []) {
    const entries = await readEntries(path, tree, engine.release).catch(ignoreBadInput);
    owned.set(id, entries?.map((entry) => entry.id) ?? []);
  }
  const known = [...owned.values()].flat();
  for (const entry of skippedEntries) {
    const ids = graphs.flatMap(({ id, isPicked }) =>
      isPicked && owned.get(id)?.includes(entry) ? id : [],
    );
    if (ids.length > 1)
      throw new UsageError(
        `--skip ${entry} would skip the data steps for each of ${listed(ids)}. Use --graph to pick the graph that has already had those steps.`,
      );
  }
  return new Map(
    Array.from(owned, ([id, own]) => [
      id,
      skippedEntries.filter((one) => own.includes(one) || !known.includes(one)),
    ]),
  );
}

function naming(id: string, listener: MigrationListener): MigrationListener {
  return {
    ...listener,
    step: (description) => listener.step(`${id}: ${description}`),
    warn: (message) => listener.warn(`${id}: ${message}`),
  };
}

/** The options of one graph. `to` is the new storage root, if the run is a rebuild. */
export const movingTo = (
  options: MigrateOptions,
  id: string,
  to: string | undefined,
): MigrateOptions => ({
  ...options,
  to: to && clusterGraphPath(to, id),
  rebuild: to !== undefined || options.rebuild,
});

export async function membersOf(
  view: ClusterView,
  cluster: ClusterPlace,
  context: ClusterContext,
): Promise<Member[]> {
  const { engine, files, options: given, listener } = context;
  const { release, detection } = engine;
  const takers = takersOfFlags(view, given);
  const skips = await skipsByGraph(view, context);
  const declared = withNeighbours(files.declared.graphs);
  const hadPolicies = view.changes.some(({ kind }) => kind === "policy");
  return view.graphs.map((graph, index) => {
    const { id, path, live, olderGraph, isPicked } = graph;
    const { name } = addressIn(cluster, id, release);
    const target = targetIn(cluster, id);
    const settings = { ...given.settings, graph: id, skippedEntries: skips.get(id) };
    const own = takers.includes(graph) ? given : withoutDataSteps(given);
    const sharesSteps = view.graphs.some((other) => other !== graph && other.path === path);
    const inCluster = given.inCluster && { ...given.inCluster, sharesSteps };
    const removed = view.changes.flatMap((one) =>
      one.kind === "query" && one.graph === id && one.operation === "delete" ? one.name : [],
    );
    const accepted = {
      source: live ?? { name, text: "" },
      uri: name,
      target,
      detection,
      olderGraph,
      warnings: isPicked
        ? clusterWarnings({ id, hadPolicies }, files.declared, settings, release)
        : [],
    };
    const input: GraphInput = {
      ...declared[index],
      path,
      tree: settings.tree,
      storedBefore: () => removed,
      // A real run finds out from the graph how far it got, and needs no warning of that.
      accepted: given.rehearse ? beforeMigration(accepted) : accepted,
      routeArguments: routeArgumentsOf(
        { ...declared[index], path, root: files.declared.root },
        settings,
        target,
      ),
    };
    const identity = graphIdentity(name, target);
    return {
      ...graph,
      input,
      identity,
      work: given.work ?? defaultWorkFolder(name, identity),
      options: movingTo({ ...own, settings, inCluster }, id, given.to),
      listener: view.graphs.length > 1 ? naming(id, listener) : listener,
    };
  });
}
