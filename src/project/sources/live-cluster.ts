// Lists the graphs of a live cluster, so that a plan can show a graph that is added or removed.
import { dirname, join } from "node:path";
import {
  resourceAt,
  targetOfArguments,
  type EngineTarget,
  type Release,
} from "../../engine/index.js";
import {
  askEngine,
  changesIn,
  engineRelease,
  findEngine,
  graphFolder,
  recordedResources,
  removedGraph,
  withToken,
  WORKING_TREE,
  type Cluster,
  type EngineProgram,
} from "../../io/index.js";
import {
  fieldAt,
  fileWarning,
  flag,
  operand,
  parseJson,
  textAt,
  unlessBadInput,
} from "../../support/index.js";
import type { KnownCluster } from "../inputs/cluster-history.js";
import { timeoutOf, type EngineSource, type Settings } from "../settings/settings.js";
import { pickedFromRoot } from "../settings/source.js";
import { askClusterStatus, liveGraphOf, type LiveGraph } from "./target.js";

const pickedTarget = (source: EngineSource): EngineTarget | undefined =>
  targetOfArguments(pickedFromRoot(source, "graph").args);

/** Only the engine knows whether a registered name stands for one graph. */
export const isOneGraph = (source: EngineSource): boolean => pickedTarget(source)?.kind === "graph";

const localRootIn = (target: EngineTarget | undefined): string | undefined =>
  target?.kind === "root" ? graphFolder(target.place) : undefined;

function policiesIn(target: EngineTarget | undefined): { readonly name: string }[] {
  const root = localRootIn(target);
  const resources = root === undefined ? [] : recordedResources(root);
  return resources.map(resourceAt).filter(({ kind }) => kind === "policy");
}

function idsInFolder(target: EngineTarget | undefined): string[] {
  const root = localRootIn(target);
  // Some engine builds name the folder `<graph id>.<incarnation id>.omni`.
  return (root === undefined ? [] : (WORKING_TREE.list(join(root, "graphs")) ?? [])).flatMap(
    (name) => /^([\w-]+)\.(?:\w+\.)?omni$/.exec(name)?.[1] ?? [],
  );
}

/** Runs an engine command and parses its JSON output. Returns undefined if the command fails. */
function answerTo(engine: EngineProgram, words: readonly string[], live: LiveGraph): unknown {
  const args = [...words, ...live.args.slice(0, 2), ...live.flags, "--json"];
  const { output, failure } = askEngine(engine, args, live.timeoutSeconds);
  return failure ? undefined : parseJson(output);
}

function idsOnServer(engine: EngineProgram, live: LiveGraph): string[] {
  const served = fieldAt(answerTo(engine, ["graphs", "list"], live), "graphs");
  return Array.isArray(served) ? served.flatMap((graph) => textAt(graph, "graph_id") ?? []) : [];
}

/** The engine's own plan names each graph that an apply would create or delete. */
function idsByPlan(
  engine: EngineProgram,
  live: LiveGraph,
  { graphs }: Cluster,
  words: readonly string[],
): string[] {
  const answer = answerTo(engine, ["cluster", "plan", ...words], live);
  const changes = fieldAt(answer, "ok") !== false && unlessBadInput(() => changesIn(answer));
  if (!changes) return [];
  const idsTo = (wanted: string): string[] =>
    changes.flatMap(({ kind, name, operation }) =>
      kind === "graph" && operation === wanted ? name : [],
    );
  const added = idsTo("create");
  return [...graphs.map(({ id }) => id).filter((id) => !added.includes(id)), ...idsTo("delete")];
}

interface Listing {
  readonly target: EngineTarget | undefined;
  /** The ids of the graphs. The list is empty if the graphs cannot be listed. */
  readonly ids: readonly string[];
}

function listThrough(
  engine: EngineProgram,
  release: Release,
  source: EngineSource,
  cluster: Cluster,
  settings: Settings,
): Listing {
  const live = liveGraphOf(source, settings);
  const takesTargets = release.clusterApply === "by-target";
  const target =
    pickedTarget(source) ?? (takesTargets ? askClusterStatus(engine, live).target : undefined);
  const isServed = target?.kind === "server" || target?.kind === "managed";
  const found = isServed ? idsOnServer(engine, live) : idsInFolder(target);
  // An earlier release plans only the root that cluster.yaml names, and may take the cluster's lock for that.
  if (found.length > 0 || !takesTargets || target?.kind === "graph") return { target, ids: found };
  const folder = ["--config", operand(dirname(settings.subject.file))];
  const actor = flag("--as", isServed ? undefined : settings.access.actor);
  return { target, ids: idsByPlan(engine, live, cluster, [...folder, ...actor]) };
}

function listGraphs(source: EngineSource, cluster: Cluster, settings: Settings): Listing {
  const target = pickedTarget(source);
  const ids = idsInFolder(target);
  const engine = ids.length > 0 ? undefined : findEngine();
  const release = engine && engineRelease(engine, timeoutOf(settings))?.release;
  if (!engine || !release) return { target, ids };
  const program = withToken(engine, settings.access.tokenVariable);
  return listThrough(program, release, source, cluster, settings);
}

export function storedCluster(
  source: EngineSource,
  cluster: Cluster,
  settings: Settings,
): KnownCluster {
  if (isOneGraph(source)) return { warnings: [] };
  const { file } = settings.subject;
  const { target, ids } = listGraphs(source, cluster, settings);
  if (target?.kind === "graph") return { warnings: [] };
  if (ids.length > 0) {
    const graphs = [...new Set(ids)].map(
      (id) => cluster.graphs.find((one) => one.id === id) ?? removedGraph(id, file),
    );
    return {
      earlier: { root: cluster.root, graphs, policies: policiesIn(target) },
      target,
      warnings: [],
    };
  }
  const message = `The graphs of ${source.name} cannot be listed, so this plan would not show a graph that is removed. To check for that, run a second plan with --git.`;
  return { isUnlisted: true, warnings: [fileWarning("graphs-not-listed", file, message)] };
}
