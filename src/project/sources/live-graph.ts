// Reads the accepted schema of a live graph, in a way that cannot harm the graph.
import { existsSync } from "node:fs";
import {
  isRemote,
  lastRelease,
  otherSpelling,
  type Detection,
  type Release,
} from "../../engine/index.js";
import {
  askEngine,
  engineRelease,
  findEngine,
  graphFolder,
  holdsApplyLock,
  isOlderGraph,
  loadRecordsIn,
  localPath,
  NO_ENGINE,
  pendingWrites,
  readSource,
  schemaFileOf,
  withToken,
  type EngineAnswer,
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
import { opinionOnScratch, planOnEngine, type LiveGraph } from "./opinion.js";
import { beforeMigration } from "./unfinished.js";

/** Tries the other releases' spelling too. Gives the arguments that got the answer. */
function showSchema(engine: EngineProgram, graph: LiveGraph): [EngineAnswer, readonly string[]] {
  const show = (args: readonly string[]): EngineAnswer =>
    askEngine(engine, ["schema", "show", ...args, ...graph.flags, "--json"], graph.timeoutSeconds);
  const first = show(graph.args);
  const respelled = first.isMisuse ? otherSpelling(graph.args) : undefined;
  const second = respelled && show(respelled);
  return second && !second.isMisuse ? [second, respelled] : [first, graph.args];
}

function countLoads(engine: EngineProgram, graph: LiveGraph, mark: Mark): Unfinished {
  const args = ["export", ...graph.args, "--type", MARK_TYPE, ...graph.flags];
  const answer = askEngine(engine, args, graph.timeoutSeconds);
  if (!answer.ok) return {};
  const records = loadRecordsIn(answer.output, graph.name);
  return { loadsMade: records.length, loads: records[0]?.loads ?? mark.loads };
}

/** For a graph whose folder cannot be looked at. Reading through a server is safe. */
export function unseenWriteWarning(
  { name, args }: Pick<LiveGraph, "name" | "args">,
  release: Release | undefined,
): Diagnostic[] {
  const mayBeRemote = isRemote(name) || args.includes("--profile") || args.includes("--cluster");
  if (!release?.recoversOnOpen || !mayBeRemote || args.includes("--server")) return [];
  const message = `Engine ${release.name} can damage a graph that it opens while another process writes to it, and the planner cannot see such a write in remote storage. Run this command only while nothing writes to the graph.`;
  return [fileWarning("write-not-visible", name, message)];
}

function readThroughEngine(
  engine: EngineProgram,
  graph: LiveGraph,
  detect: () => Detection | undefined,
): Accepted {
  const [answer, args] = showSchema(engine, graph);
  if (!answer.ok)
    throw new InputError(
      `Check the graph's name and your access to it: the engine could not show the schema of ${graph.name} ${answer.failure}`,
    );
  const shown = parseJson(answer.output);
  const text = textAt(shown, "schema_source");
  if (text === undefined)
    throw new InputError(
      `${engine.path} answered without a "schema_source". Check that it is the Omnigraph engine, or set OMNIGRAPH_BIN.`,
    );
  const isServed = ["--server", "--profile", "--graph"].some((flag) => args.includes(flag));
  const opened = { ...graph, args };
  const detection = detect();
  const accepted: Accepted = {
    source: { name: graph.name, text },
    uri: graph.name,
    detection: detection ?? "failed",
    olderGraph: isOlderGraph(shown),
    warnings: unseenWriteWarning(opened, detection?.release),
    opinion: isServed ? undefined : (proposed) => planOnEngine(engine, opened, proposed),
  };
  return beforeMigration(accepted, (mark) => countLoads(engine, opened, mark));
}

function folderWarnings(folder: string, name: string): Diagnostic[] {
  if (pendingWrites(folder).length > 0) {
    const message =
      "A write to this graph is in flight, or was killed. If that write changes the schema, this plan is out of date.";
    return [fileWarning("write-in-flight", name, message)];
  }
  const message =
    'A schema apply is running on this graph, or was killed. If it was killed, the graph is stuck: the engine refuses every write. "schema migrate --rebuild" then copies the data to a new graph.';
  return holdsApplyLock(folder) ? [fileWarning("graph-stuck", name, message)] : [];
}

function readFolder({ name }: LiveGraph): Accepted {
  const path = schemaFileOf(localPath(name));
  if (!existsSync(path))
    throw new InputError(
      `Cannot read the graph ${name}: it is no folder with a _schema.pg, and ${NO_ENGINE}.`,
    );
  const doubt = `This file is stale if the graph was upgraded past ${lastRelease(({ keepsSchemaFile }) => keepsSchemaFile)}. It was read because ${NO_ENGINE}.`;
  return {
    source: readSource(path),
    uri: name,
    warnings: [fileWarning("stale-schema-file", path, doubt)],
  };
}

/** `named` is the release that the user gave, which counts if the engine does not say. */
export function acceptedFromGraph(
  graph: LiveGraph,
  named: Release | undefined,
  tokenVariable: string | undefined,
): Accepted {
  const found = findEngine();
  if (!found) return readFolder(graph);
  const engine = withToken(found, tokenVariable);
  const detect = (): Detection | undefined => engineRelease(engine, graph.timeoutSeconds);
  const folder = graph.args.includes("--server") ? undefined : graphFolder(graph.name);
  if (folder === undefined || !existsSync(schemaFileOf(folder)))
    return readThroughEngine(engine, graph, detect);
  const detection = detect();
  const release = detection?.release ?? named;
  if (!release?.recoversOnOpen) return readThroughEngine(engine, graph, () => detection);
  const source = { ...readSource(schemaFileOf(folder)), name: graph.name };
  return {
    source,
    uri: graph.name,
    detection: detection ?? "failed",
    warnings: folderWarnings(folder, graph.name),
    opinion: opinionOnScratch(engine, graph, source, release),
  };
}
