// Pairs each schema file with its accepted schema.
import { isRegisteredName, targetOfArguments } from "../../engine/index.js";
import {
  clusterRecordPath,
  engineRelease,
  findEngine,
  findBase,
  isSameRoot,
  newestSnapshot,
  pathAtTip,
  readClusterRecord,
  repositoryOf,
  snapshotFolder,
  tipOf,
  type Cluster,
  type EngineServer,
} from "../../io/index.js";
import { fileWarning, ignoreBadInput, unlessBadInput, UsageError } from "../../support/index.js";
import { graphIdentity } from "../migrate/engine.js";
import { unmarkedMigration } from "../migrate/first-journal.js";
import {
  assumedRelease,
  timeoutOf,
  type AcceptedSource,
  type EngineSource,
  type Request,
  type Settings,
} from "../settings/settings.js";
import { pickedFromRoot } from "../settings/source.js";
import { NoAcceptedSchema, type Accepted } from "../sources/accepted.js";
import { acceptedFromFile, acceptedFromSnapshot, historyTree } from "../sources/file.js";
import { clusterAtBase } from "../sources/git.js";
import { isOneGraph, storedCluster } from "../sources/live-cluster.js";
import { liveGraphOf } from "../sources/target.js";
import { acceptedFromGraph } from "../sources/live-graph.js";
import { acceptedFromServer, servedCluster, servedQueryNames } from "../sources/server.js";
import { beforeMigration, unfinishedSince } from "../sources/unfinished.js";
import { unfinishedRebuildWarnings } from "../sources/unfinished-rebuild.js";
import { withBaseApprovals } from "./base-approvals.js";
import { graphHistories, type GraphHistory, type KnownCluster } from "./cluster-history.js";
import { clusterWarnings } from "./cluster-warnings.js";
import { engineFor } from "./release.js";
import { inputsFromGit } from "./from-git.js";
import { onlyOne, withWarnings, type GraphInput } from "./graph-input.js";
import { orphanWarnings } from "./orphaned-snapshots.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { checkSnapshotFolders, pickGraph, proposedCluster } from "./schema-files.js";
import { unplannedWarnings } from "./unplanned.js";

type OtherSource = Exclude<AcceptedSource, { kind: "git" }>;

const serverAt = (url: string, settings: Settings): EngineServer => ({
  url,
  release: assumedRelease(settings),
  timeoutSeconds: timeoutOf(settings),
  tokenVariable: settings.access.tokenVariable,
});

async function acceptedOf(
  { id, path, earlierPath }: GraphHistory,
  from: OtherSource,
  settings: Settings,
): Promise<Accepted> {
  switch (from.kind) {
    case "snapshots":
      return acceptedFromSnapshot(earlierPath ?? path, settings);
    case "file":
      return acceptedFromFile(from.path, path, settings);
    case "server":
      return acceptedFromServer(serverAt(from.server, settings), id ?? settings.graph ?? "");
    case "engine": {
      const { tokenVariable } = settings.access;
      const graph = { ...liveGraphOf(pickedFromRoot(from, id), settings), id };
      const accepted = acceptedFromGraph(graph, settings.engine?.release, tokenVariable);
      const before = unmarkedMigration(
        graph.name,
        graphIdentity(graph.name, accepted.target),
        accepted.source.text,
      );
      return before === undefined || accepted.unfinished
        ? accepted
        : unfinishedSince(before, accepted, {});
    }
  }
}

/** A graph that the cluster's storage does not have yet. */
function newGraph({ name, args }: EngineSource, known: KnownCluster, settings: Settings): Accepted {
  const engine = findEngine();
  const detection = engine && (engineRelease(engine, timeoutOf(settings)) ?? "failed");
  const target = targetOfArguments(args) ?? known.target;
  return { source: { name, text: "" }, uri: name, target, detection };
}

async function knownCluster(
  cluster: Cluster,
  from: OtherSource,
  settings: Settings,
): Promise<KnownCluster> {
  const { file } = settings.subject;
  if (from.kind === "server" && settings.graph === undefined)
    return servedCluster(serverAt(from.server, settings), cluster, file);
  if (from.kind === "engine" && settings.graph === undefined)
    return storedCluster(from, cluster, settings);
  if (from.kind !== "snapshots") return { warnings: [] };
  checkSnapshotFolders(cluster.graphs, settings);
  const path = clusterRecordPath(settings.earlierFile ?? file, settings.snapshots);
  const record = readClusterRecord(path, settings.earlierFile ?? file, historyTree(settings, path));
  if (!record) return { warnings: orphanWarnings(cluster.graphs, settings) };
  const isBlind =
    record.queryNames.size === 0 &&
    settings.policy.failOn.includes("any") &&
    cluster.graphs.some(({ queries = [] }) => queries.length > 0);
  const message = `This file lists no stored queries, so the check cannot see that a query is removed. Run "${settings.program} schema accept" for the deployed cluster, or run a second plan with --git.`;
  return {
    earlier: { ...record, queryNames: (id) => () => record.queryNames.get(id) },
    warnings: isBlind ? [fileWarning("queries-not-listed", path, message)] : [],
  };
}

/** A server lists the queries that it stores, so a plan can show one that the cluster loses. */
async function withServedQueries(
  input: GraphInput,
  url: string,
  settings: Settings,
): Promise<GraphInput[]> {
  if (input.id === undefined || input.removal) return [input];
  const names = await servedQueryNames(serverAt(url, settings), input.id);
  if (names) return [{ ...input, storedBefore: () => names }];
  const message = `The server does not list the stored queries of ${input.id}, so the check cannot see that a query is removed. Run a second plan with --git.`;
  const warning = fileWarning("queries-not-listed", settings.subject.file, message);
  return withWarnings([input], settings.policy.failOn.includes("any") ? [warning] : []);
}

function checkGraphUsage({ source, graph, subject }: Settings): void {
  if (subject.config !== undefined || source.kind === "engine") return;
  if (source.kind === "server" && graph === undefined)
    throw new UsageError("--server needs --graph, with the id of a graph.");
  if (source.kind !== "server" && graph !== undefined)
    throw new UsageError(
      "--graph picks a graph of --config or --server. For a live graph, use --target.",
    );
}

async function inputsFromSource(settings: Settings): Promise<GraphInput[]> {
  const { source: from, subject, earlierFile, tree } = settings;
  checkGraphUsage(settings);
  if (from.kind === "git") return inputsFromGit(from, settings);
  const cluster = await proposedCluster(settings);
  const known = cluster && (await knownCluster(cluster, from, settings));
  const graphs = pickGraph<GraphHistory>(
    cluster
      ? graphHistories(cluster, known?.earlier).map((one) => ({
          ...one,
          isUnlisted: known?.isUnlisted,
        }))
      : [{ path: subject.file, earlierPath: earlierFile }],
    settings,
  );
  if (from.kind === "file" || (from.kind === "engine" && isOneGraph(from)))
    onlyOne(graphs, "This source of the accepted schema");
  const inputs: GraphInput[] = [];
  for (const graph of graphs) {
    const isNew = from.kind === "engine" && known?.earlier && graph.earlierPath === undefined;
    const accepted = isNew
      ? newGraph(pickedFromRoot(from, graph.id), known, settings)
      : beforeMigration(await acceptedOf(graph, from, settings));
    if (from.kind === "engine" && isRegisteredName(from.name) && accepted.target?.kind === "graph")
      onlyOne(graphs, "This source of the accepted schema");
    const routeArguments = routeArgumentsOf(graph, settings, accepted.target);
    const input = { ...graph, tree, accepted, routeArguments };
    const [found = input] =
      from.kind === "server" ? await withServedQueries(input, from.server, settings) : [];
    inputs.push(
      ...withWarnings([found], unfinishedRebuildWarnings(found, assumedRelease(settings))),
    );
  }
  return withWarnings(inputs, known?.warnings ?? []);
}

/** Returns undefined unless HEAD has the schema, because against an empty schema every change would look safe. */
async function inputsFromHead(given: Settings): Promise<GraphInput[] | undefined> {
  const { file } = given.subject;
  const source = { kind: "git", base: findBase(repositoryOf(file), "HEAD") } as const;
  const settings = { ...given, source };
  const inputs = await inputsFromGit(source, settings);
  const hasSnapshot = inputs.some(({ path }) => newestSnapshot(snapshotFolder(path)));
  if (hasSnapshot || inputs.every(({ accepted }) => accepted.source.text === "")) return undefined;
  const message =
    "This file is compared with git's HEAD, because you named no graph and there is no snapshot. HEAD may differ from what is deployed.";
  return withWarnings(inputs, [
    fileWarning("compared-with-head", file, message),
    ...unplannedWarnings(settings),
  ]);
}

async function underRequest(
  inputs: readonly GraphInput[],
  { base, remote }: Request,
  settings: Settings,
): Promise<GraphInput[]> {
  const tip = tipOf(base);
  const file = settings.earlierFile ?? unlessBadInput(() => pathAtTip(base, settings.subject.file));
  if (settings.subject.config === undefined)
    return inputs.map((input) => withBaseApprovals(input, tip, { path: file, isRemoved: false }));
  const { earlier } = await clusterAtBase(tip, file, remote);
  return inputs.map((input) => {
    const { id, removal } = input;
    const path = earlier?.graphs.find((graph) => graph.id === id)?.path;
    const isRemoved =
      earlier !== undefined &&
      (removal?.kind === "storage"
        ? isSameRoot(earlier.root, removal.to)
        : removal !== undefined && path === undefined);
    return withBaseApprovals(input, tip, { path, isRemoved });
  });
}

async function withClusterWarnings(
  inputs: GraphInput[],
  settings: Settings,
): Promise<GraphInput[]> {
  // The change may have deleted cluster.yaml, which the plan itself reports.
  const cluster = await proposedCluster(settings).catch(ignoreBadInput);
  return inputs.flatMap((input) => {
    if (!cluster || input.id === undefined) return input;
    const { release } = engineFor(input.accepted, settings).engine;
    return withWarnings([input], clusterWarnings(input, cluster, settings, release));
  });
}

export async function loadInputs(settings: Settings): Promise<GraphInput[]> {
  const { source, request } = settings;
  const mayUseHead = source.kind === "snapshots" && source.mayUseHead;
  const found = await inputsFromSource(settings).catch(async (thrown: unknown) => {
    const fallback =
      thrown instanceof NoAcceptedSchema &&
      mayUseHead &&
      (await inputsFromHead(settings).catch(ignoreBadInput));
    if (!fallback) throw thrown;
    return fallback;
  });
  const inputs = await withClusterWarnings(found, settings);
  const isOtherSource = request && !(source.kind === "git" && source.base === request.base);
  return withWarnings(isOtherSource ? await underRequest(inputs, request, settings) : inputs, [
    ...settings.warnings,
    ...unplannedWarnings(settings),
  ]);
}
