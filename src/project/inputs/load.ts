// Pairs each schema file with its accepted schema.
import { NEWEST } from "../../engine/index.js";
import {
  clusterRecordPath,
  isSameFile,
  newestSnapshot,
  readClusterRecord,
  readFileOrPipe,
  readStandardInput,
  snapshotFolder,
  type Cluster,
} from "../../io/index.js";
import { fileWarning, InputError, type Diagnostic } from "../../support/index.js";
import { graphIdentity } from "../migrate/engine.js";
import { unmarkedMigration } from "../migrate/first-journal.js";
import { timeoutOf, type PlanOptions } from "../options.js";
import { acceptedFrom, NoAcceptedSchema, type Accepted } from "../sources/accepted.js";
import { acceptedFromGraph } from "../sources/live-graph.js";
import { acceptedFromServer, servedCluster } from "../sources/server.js";
import { acceptedFromSnapshot } from "../sources/snapshot.js";
import { beforeMigration, unfinishedSince } from "../sources/unfinished.js";
import {
  acceptedSourceOf,
  engineFlagsOf,
  namesSource,
  type AcceptedSource,
} from "./accepted-source.js";
import { graphHistories, type GraphHistory } from "./cluster-history.js";
import { inputsFromGit } from "./from-git.js";
import { onlyOne, withWarnings, type GraphInput } from "./graph-input.js";
import { orphanWarnings } from "./orphaned-snapshots.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { checkSnapshotFolders, pickGraph, proposedCluster, subjectOf } from "./schema-files.js";
import { historyTree, proposedTree } from "./trees.js";

type OtherSource = Exclude<AcceptedSource, { kind: "git" }>;

/** What a source knows of the cluster as it was, or why it cannot tell. */
export interface EarlierCluster {
  readonly earlier?: Cluster;
  readonly warnings: readonly Diagnostic[];
}

async function acceptedFromFile(
  file: string,
  path: string,
  options: PlanOptions,
): Promise<Accepted> {
  if (file === "-") return acceptedFrom(await readStandardInput());
  if (options.failOn && options.head === undefined && isSameFile(file, path))
    throw new InputError(
      `${file} is the proposed schema itself, so the gate could see no change. Name the deployed one.`,
    );
  return acceptedFrom(readFileOrPipe(file));
}

async function acceptedOf(
  { id, path, earlierPath }: GraphHistory,
  from: OtherSource,
  options: PlanOptions,
): Promise<Accepted> {
  const timeoutSeconds = timeoutOf(options);
  switch (from.kind) {
    case "snapshots":
      return acceptedFromSnapshot(earlierPath ?? path, options);
    case "file":
      return acceptedFromFile(from.path, path, options);
    case "server": {
      const server = { url: from.server, release: options.engine ?? NEWEST, timeoutSeconds };
      return acceptedFromServer(server, id ?? options.graph ?? "");
    }
    case "engine": {
      const graph = { ...from, flags: engineFlagsOf(options), timeoutSeconds };
      const accepted = acceptedFromGraph(graph, options.engine);
      const before = unmarkedMigration(from.name, graphIdentity(from.name), accepted.source.text);
      return before === undefined || accepted.unfinished
        ? accepted
        : unfinishedSince(before, accepted, {});
    }
  }
}

async function earlierCluster(
  cluster: Cluster,
  from: OtherSource,
  options: PlanOptions,
): Promise<EarlierCluster> {
  const file = subjectOf(options);
  if (from.kind === "server" && options.graph === undefined) {
    const server = {
      url: from.server,
      release: options.engine ?? NEWEST,
      timeoutSeconds: timeoutOf(options),
    };
    return servedCluster(server, cluster, file);
  }
  if (from.kind !== "snapshots") return { warnings: [] };
  checkSnapshotFolders(cluster.graphs, options);
  const record = clusterRecordPath(options.settings?.earlierSubject ?? file, options.snapshots);
  const earlier = readClusterRecord(record, file, historyTree(options, record));
  return { earlier, warnings: earlier ? [] : orphanWarnings(cluster.graphs, options) };
}

async function inputsFromSource(options: PlanOptions): Promise<GraphInput[]> {
  const from = acceptedSourceOf(options);
  if (from.kind === "git") return inputsFromGit(from.ref, options);
  const cluster = await proposedCluster(options);
  const known = cluster && (await earlierCluster(cluster, from, options));
  const graphs = pickGraph<GraphHistory>(
    cluster
      ? graphHistories(cluster, known?.earlier)
      : [{ path: subjectOf(options), earlierPath: options.settings?.earlierSubject }],
    options,
  );
  if (from.kind === "file" || from.kind === "engine")
    onlyOne(graphs, "This source of the accepted schema");
  const inputs: GraphInput[] = [];
  for (const graph of graphs)
    inputs.push({
      ...graph,
      tree: proposedTree(options),
      accepted: beforeMigration(await acceptedOf(graph, from, options)),
      routeArguments: routeArgumentsOf(graph, from, options),
    });
  return withWarnings(inputs, known?.warnings ?? []);
}

/** Nothing unless HEAD holds a schema: against none, every change would look safe. */
async function inputsFromHead(options: PlanOptions): Promise<GraphInput[] | undefined> {
  try {
    const inputs = await inputsFromGit("HEAD", options);
    const hasSnapshot = inputs.some(({ path }) => newestSnapshot(snapshotFolder(path)));
    if (hasSnapshot || inputs.every(({ accepted }) => accepted.source.text === ""))
      return undefined;
    const message =
      "No source is named and there is no snapshot, so this is compared with git's HEAD, which may not be what is deployed.";
    return withWarnings(inputs, [fileWarning("compared-with-head", subjectOf(options), message)]);
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

export async function loadInputs(options: PlanOptions): Promise<GraphInput[]> {
  const { mayUseHead, warnings = [] } = options.settings ?? {};
  const inputs = await inputsFromSource(options).catch(async (thrown: unknown) => {
    const fallback =
      thrown instanceof NoAcceptedSchema &&
      mayUseHead &&
      !namesSource(options) &&
      (await inputsFromHead(options));
    if (!fallback) throw thrown;
    return fallback;
  });
  return withWarnings(inputs, warnings);
}
