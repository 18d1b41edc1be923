// Records schemas as their next snapshots.
import type { Release } from "../engine/index.js";
import {
  approvalsPath,
  clusterRecordPath,
  encode,
  migrationsPath,
  newestSnapshot,
  readApprovals,
  readClusterRecord,
  readSource,
  removeApprovals,
  removeEntries,
  snapshotFolder,
  storeSnapshot,
  WORKING_TREE,
  writeClusterRecord,
  type Cluster,
  type Stored,
} from "../io/index.js";
import { compile, type Schema, type TypeKind } from "../language/index.js";
import { allChanges, type GraphPlan, type SavedEntry, type StoredApproval } from "../plan/index.js";
import {
  InputError,
  isError,
  listed,
  SchemaError,
  toDiagnostics,
  type Source,
} from "../support/index.js";
import { planEverywhere } from "./environments.js";
import type { GraphHistory } from "./inputs/cluster-history.js";
import { loadInputs } from "./inputs/load.js";
import { storedQueryNames } from "./inputs/queries.js";
import { engineFor } from "./inputs/release.js";
import {
  checkSnapshotFolders,
  pickGraph,
  proposedCluster,
  schemaFiles,
  type SchemaFile,
} from "./inputs/schema-files.js";
import { snapshotLaggedAt } from "./lagging-environment.js";
import type { Listener } from "./listener.js";
import { refuseOldGraph, type Recorded } from "./migrate/switch-over.js";
import { changesBetween } from "./newer-ref.js";
import { entriesThatAre, readEntries } from "./saved/entries.js";
import { assumedRelease, namesSource, type Settings } from "./settings/settings.js";
import { acceptedFrom, type Accepted } from "./sources/accepted.js";
import { refuseUnfinished } from "./sources/unfinished.js";
import { refuseUnfinishedRebuild } from "./sources/unfinished-rebuild.js";

export interface Acceptance extends Stored {
  readonly schema: string;
  /** Where the recorded schema came from: the schema file itself, or a source that the user named. */
  readonly uri: string;
  /** True if this environment is behind, so the newest snapshot stays that of another environment. */
  readonly isBehind: boolean;
  readonly approvalsFile: string;
  readonly clearedApprovals: number;
  readonly migrationsFile: string;
  /** The saved entries that every graph has passed, and that are removed. */
  readonly clearedEntries: readonly SavedEntry[];
}

interface Deployed extends GraphHistory {
  readonly accepted: Accepted;
}

/** Removes the entries that each of these graphs has passed. */
async function clearEntries(
  path: string,
  graphs: readonly Source[],
  release: Release,
): Promise<SavedEntry[]> {
  const proposed = WORKING_TREE.read(path);
  const entries = await readEntries(path, WORKING_TREE, release);
  if (!proposed || graphs.length === 0) return [];
  const passedBy = graphs.map((graph) =>
    entriesThatAre("passed", entries, { graph, proposed }, release),
  );
  // Stop at the first entry that some graph has not passed. That graph may only appear to have passed the
  // later entries.
  const open = entries.findIndex((entry) => !passedBy.every((some) => some.includes(entry)));
  const passed = open < 0 ? entries : entries.slice(0, open);
  if (passed.length > 0)
    await removeEntries(
      migrationsPath(path),
      passed.map(({ id }) => id),
    );
  return passed;
}

/**
 * Removes the approvals and saved entries that no environment needs any more. All environments share them,
 * so each is kept until every environment has its change.
 */
async function clearedEverywhere(
  acceptances: readonly Acceptance[],
  hasEntries: boolean,
  settings: Settings,
  { warn }: Listener,
): Promise<Acceptance[]> {
  const approvalsOf = ({ approvalsFile }: Acceptance): StoredApproval[] =>
    readApprovals(approvalsFile).filter(
      ({ graph }) => graph === undefined || settings.graph === undefined,
    );
  if (!hasEntries && acceptances.flatMap(approvalsOf).length === 0) return [...acceptances];
  let plans: GraphPlan[];
  try {
    plans = await planEverywhere(settings);
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    warn(`Every approval ${hasEntries ? "and saved entry " : ""}is kept. ${thrown.message}`);
    return [...acceptances];
  }
  const ahead = new Set(allChanges(plans).map(({ id }) => id));
  const cleared: Acceptance[] = [];
  for (const acceptance of acceptances) {
    const made = approvalsOf(acceptance).filter(({ id }) => !ahead.has(id));
    removeApprovals(acceptance.approvalsFile, made);
    const graphs = plans.flatMap(({ plan }) =>
      plan.saved?.file === acceptance.migrationsFile ? plan.schemas.before.source : [],
    );
    const clearedEntries = await clearEntries(acceptance.schema, graphs, assumedRelease(settings));
    cleared.push({ ...acceptance, clearedApprovals: made.length, clearedEntries });
  }
  return cleared;
}

async function deployedSchemas(
  settings: Settings,
  cluster: Cluster | undefined,
): Promise<Deployed[]> {
  const files = schemaFiles(settings.subject, cluster);
  checkSnapshotFolders(files, settings);
  if (namesSource(settings)) return loadInputs(settings);
  return pickGraph(files, settings).map((file) => ({
    ...file,
    accepted: acceptedFrom(readSource(file.path)),
  }));
}

function entityExists({ types }: Schema, entity: string): boolean {
  const [, kind, name = "", property] =
    /^(node|edge|interface):(\w+)(?:\.(\w+))?$/.exec(entity) ?? [];
  const type = kind === undefined ? undefined : types[kind as TypeKind].get(name);
  return property === undefined ? type !== undefined : type?.properties.has(property) === true;
}

/**
 * Returns a test of whether an approval's change is in the schema. Any other approval may still be needed.
 */
function madeTest(
  { path }: SchemaFile,
  schema: Schema,
  settings: Settings,
): (approval: StoredApproval) => boolean {
  const idsBetween = (before?: Source, after?: Source): Set<string> | undefined => {
    const changes = before && after && changesBetween(before, after, assumedRelease(settings));
    return changes && new Set(changes.map(({ id }) => id));
  };
  const previous = newestSnapshot(snapshotFolder(path, settings.snapshots));
  const made = idsBetween(previous && readSource(previous.path), schema.source);
  const ahead = idsBetween(schema.source, WORKING_TREE.read(path));
  return ({ id, entity, rule = "" }) => {
    if (ahead?.has(id)) return false;
    if (rule.endsWith("-dropped")) return !entityExists(schema, entity);
    // With no earlier snapshot to compare with, a change counts as made unless it is still pending.
    return made ? made.has(id) : ahead !== undefined && entityExists(schema, entity);
  };
}

/** Returns the names of the deployed queries. Where those cannot be known, the `recorded` names are kept. */
function deployedQueryNames(
  { accepted, queries = [], storedBefore }: Deployed,
  recorded: readonly string[],
  settings: Settings,
  { warn }: Listener,
): readonly string[] {
  const { release } = engineFor(accepted, settings).engine;
  if (namesSource(settings)) return storedBefore?.(release) ?? recorded;
  const { names, unread } = storedQueryNames(queries, WORKING_TREE, release);
  for (const file of unread)
    warn(`${file} cannot be read as queries, so the names that were recorded before are kept.`);
  return unread.length > 0 ? [...new Set([...recorded, ...names])] : names;
}

/** Records the cluster's graphs and stored queries, so that a later plan can detect a removal. */
function recordCluster(
  cluster: Cluster,
  deployed: readonly Deployed[],
  settings: Settings,
  listener: Listener,
): void {
  const { file } = settings.subject;
  const path = clusterRecordPath(file, settings.snapshots);
  const earlier = readClusterRecord(path, file);
  const graphs = deployed.map(({ id = "", path }) => ({ id, path }));
  const isWhole = settings.graph === undefined;
  const others = (earlier ?? cluster).graphs.filter(
    ({ id }) => !graphs.some((one) => one.id === id),
  );
  const [sourceRoot] = deployed.flatMap(({ removal }) =>
    removal?.kind === "storage" ? removal.from : [],
  );
  // A graph that was removed from the file may still be live, and a later plan must still show its removal.
  const isUnlisted = deployed.some((graph) => graph.isUnlisted);
  if (isUnlisted && others.length > 0)
    listener.warn(
      `${path} still lists ${listed(others.map(({ id }) => id))}, since the source cannot show whether the cluster still has ${others.length > 1 ? "those graphs" : "that graph"}. Once the removal is deployed, run "${settings.program} schema accept" with no source.`,
    );
  const hasAll = isWhole && !isUnlisted;
  const queryNames = new Map(hasAll ? [] : earlier?.queryNames);
  for (const graph of deployed) {
    const { id = "" } = graph;
    queryNames.set(
      id,
      deployedQueryNames(graph, earlier?.queryNames.get(id) ?? [], settings, listener),
    );
  }
  writeClusterRecord(path, file, {
    queryNames,
    root: sourceRoot ?? (isWhole ? cluster : (earlier ?? cluster)).root,
    graphs: hasAll ? graphs : [...others, ...graphs],
  });
  if (!isWhole || settings.environments.size > 0 || namesSource(settings)) return;
  // The removals have happened, so their approvals must not be used again.
  for (const approvals of new Set([...others, ...graphs].map(({ path }) => approvalsPath(path))))
    removeApprovals(
      approvals,
      readApprovals(approvals).filter(({ graph }) => graph !== undefined),
    );
}

function isBehindItsFile({ path, accepted, release }: Recorded): boolean {
  const file = WORKING_TREE.read(path);
  return file !== undefined && changesBetween(accepted.source, file, release)?.length !== 0;
}

/**
 * Every schema is checked before the first is recorded. With `onlyRecords`, no approval and no saved entry is
 * removed.
 */
export async function acceptSchemas(
  settings: Settings,
  listener: Listener,
  onlyRecords = false,
): Promise<Acceptance[]> {
  const cluster = await proposedCluster(settings);
  const deployed = await deployedSchemas(settings, cluster);
  for (const { accepted } of deployed) {
    refuseUnfinished(accepted);
    refuseUnfinishedRebuild(accepted);
  }
  const graphs = deployed.map((graph) => {
    const { release } = engineFor(graph.accepted, settings).engine;
    const schema = compile(graph.accepted.source, release);
    return { ...graph, release, schema, approvals: readApprovals(approvalsPath(graph.path)) };
  });
  const diagnostics = graphs.flatMap(({ accepted, schema }) => [
    ...(accepted.warnings ?? []),
    ...toDiagnostics(schema.source, schema.findings),
  ]);
  if (diagnostics.some(isError)) throw new SchemaError(diagnostics);
  listener.diagnose(diagnostics);
  let hasEntries = false;
  for (const graph of graphs) {
    refuseOldGraph(graph, settings, listener);
    if ((await readEntries(graph.path, WORKING_TREE, graph.release)).length > 0) hasEntries = true;
  }

  const clearsHere = !onlyRecords && settings.environments.size === 0;
  const acceptances: Acceptance[] = [];
  for (const graph of graphs) {
    const { path, schema, approvals } = graph;
    const approvalsFile = approvalsPath(path);
    const made =
      approvals.length > 0 && clearsHere ? approvals.filter(madeTest(graph, schema, settings)) : [];
    // Graphs of a cluster may share a schema file, and so its snapshots and its entries.
    const twins = graphs.filter((one) => one.path === path);
    // A snapshot of the graph that is ahead would hide what the other graph still lacks.
    const recorded = (twins.length > 1 ? twins.find(isBehindItsFile) : undefined) ?? graph;
    const known = await snapshotLaggedAt(recorded, settings, listener);
    const stored = known
      ? { path: known.path, created: false }
      : storeSnapshot(snapshotFolder(path, settings.snapshots), encode(recorded.schema.source));
    removeApprovals(approvalsFile, made);
    const sharing = twins.map((one) => one.accepted.source);
    const isAll =
      (cluster?.graphs.filter((one) => one.path === path).length ?? 0) <= sharing.length;
    const clears = clearsHere && isAll;
    acceptances.push({
      migrationsFile: migrationsPath(path),
      clearedEntries: clears ? await clearEntries(path, sharing, graph.release) : [],
      ...stored,
      schema: path,
      uri: recorded.accepted.uri,
      isBehind: known !== undefined,
      approvalsFile,
      clearedApprovals: made.length,
    });
  }
  if (cluster) recordCluster(cluster, deployed, settings, listener);
  return !onlyRecords && settings.environments.size > 0
    ? clearedEverywhere(acceptances, hasEntries, settings, listener)
    : acceptances;
}
