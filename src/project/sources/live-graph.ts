// Reads the accepted schema of a live graph, in a way that cannot harm the graph.
import { existsSync } from "node:fs";
import { isRemote, lastRelease, type Detection, type Release } from "../../engine/index.js";
import {
  askEngine,
  engineRelease,
  findEngine,
  holdsApplyLock,
  isOlderGraph,
  loadRecordsIn,
  localPath,
  NO_ENGINE,
  pendingWrites,
  readSource,
  schemaFileOf,
  withToken,
  type EngineProgram,
} from "../../io/index.js";
import { MARK_TYPE, type Mark, type Unfinished } from "../../plan/index.js";
import {
  fileWarning,
  InputError,
  parseJson,
  textAt,
  type Diagnostic,
} from "../../support/index.js";
import type { Accepted } from "./accepted.js";
import { opinionOf } from "./opinion.js";
import { folderOf, showSchema, spelledFor, type LiveGraph } from "./target.js";
import { beforeMigration } from "./unfinished.js";

function countLoads(engine: EngineProgram, graph: LiveGraph, mark: Mark): Unfinished {
  const args = ["export", ...graph.args, "--type", MARK_TYPE, ...graph.flags];
  const answer = askEngine(engine, args, graph.timeoutSeconds);
  if (answer.failure) return {};
  const records = loadRecordsIn(answer.output, graph.name);
  return { loadsMade: records.length, loads: records[0]?.loads ?? mark.loads };
}

/** Warns that a write in progress cannot be detected in remote storage. Reading through a server is safe. */
export function unseenWriteWarning(
  { name, args }: Pick<LiveGraph, "name" | "args">,
  release: Release | undefined,
): Diagnostic[] {
  const mayBeRemote =
    args.some(isRemote) || args.includes("--profile") || args.includes("--cluster");
  if (!release?.recoversOnOpen || !mayBeRemote || args.includes("--server")) return [];
  const message = `Engine ${release.name} can damage a graph that it opens while another process writes to it, and the planner cannot see such a write in remote storage. Run this command only while nothing writes to the graph.`;
  return [fileWarning("write-not-visible", name, message)];
}

/**
 * Warns if the kind of target is unknown. A route for the wrong kind would load rows, and then fail to
 * apply the schema.
 */
function unknownKindWarning(
  { name, target }: LiveGraph,
  release: Release | undefined,
): Diagnostic[] {
  const message = `The engine did not say whether ${name} is a standalone graph or a cluster, so the printed commands may not work for it.`;
  return release && !target ? [fileWarning("target-kind-unknown", name, message)] : [];
}

function readThroughEngine(
  engine: EngineProgram,
  given: LiveGraph,
  detection: Detection | undefined,
): Accepted {
  const { output, shown: graph } = showSchema(engine, given);
  const shown = parseJson(output);
  const text = textAt(shown, "schema_source");
  if (text === undefined)
    throw new InputError(
      `${engine.path} answered without a "schema_source". Check that it is the Omnigraph engine, or set OMNIGRAPH_BIN.`,
    );
  const release = detection?.release;
  const source = { name: graph.name, text };
  const accepted: Accepted = {
    source,
    uri: graph.name,
    target: graph.target,
    detection: detection ?? "failed",
    olderGraph: isOlderGraph(shown),
    warnings: [...unseenWriteWarning(graph, release), ...unknownKindWarning(graph, release)],
    opinion: opinionOf({ engine, graph, release }, source),
  };
  return beforeMigration(accepted, (mark) => countLoads(engine, graph, mark));
}

function folderWarnings(folder: string, name: string): Diagnostic[] {
  if (pendingWrites(folder).length > 0) {
    const message =
      "A write to this graph is in progress, or was killed. If that write changes the schema, this plan is out of date.";
    return [fileWarning("write-in-flight", name, message)];
  }
  const message =
    'A schema apply is running on this graph, or was killed. If it was killed, the graph is stuck: the engine refuses every write. To recover, copy the data to a new graph with "schema migrate --rebuild".';
  return holdsApplyLock(folder) ? [fileWarning("graph-stuck", name, message)] : [];
}

function readFolder({ name }: LiveGraph): Accepted {
  const path = schemaFileOf(localPath(name));
  if (!existsSync(path))
    throw new InputError(
      `Cannot read the graph ${name}: it is not a folder with a _schema.pg, and ${NO_ENGINE}.`,
      { missingPath: name },
    );
  const doubt = `This file is stale if the graph was upgraded past ${lastRelease(({ keepsSchemaFile }) => keepsSchemaFile)}. It was read because ${NO_ENGINE}.`;
  return {
    source: readSource(path),
    uri: name,
    warnings: [fileWarning("stale-schema-file", path, doubt)],
  };
}

/** `named` is the release that the user gave. It is used if the engine does not report its release. */
export function acceptedFromGraph(
  given: LiveGraph,
  named: Release | undefined,
  tokenVariable: string | undefined,
): Accepted {
  const found = findEngine();
  if (!found) return readFolder(given);
  const engine = withToken(found, tokenVariable);
  const detection = engineRelease(engine, given.timeoutSeconds);
  const graph = spelledFor(engine, given, detection?.release);
  const release = detection?.release ?? named;
  // Releases that recover a graph when they open it treat any bare name as a folder.
  const folder =
    release?.recoversOnOpen && folderOf(graph.target ?? { kind: "graph", place: graph.name });
  if (!folder || !existsSync(schemaFileOf(folder)))
    return readThroughEngine(engine, graph, detection);
  const source = { ...readSource(schemaFileOf(folder)), name: graph.name };
  return {
    source,
    uri: graph.name,
    target: graph.target,
    detection: detection ?? "failed",
    warnings: folderWarnings(folder, graph.name),
    opinion: opinionOf({ engine, graph, release, mustStayClosed: true }, source),
  };
}
