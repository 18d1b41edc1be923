import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lastRelease, otherSpelling } from "../../engine/index.js";
import {
  findEngine,
  NO_ENGINE,
  readSource,
  redact,
  tooLarge,
  type EngineProgram,
} from "../../io/index.js";
import {
  clip,
  codeOf,
  fileError,
  fileWarning,
  InputError,
  MAX_SCHEMA_BYTES,
  parseJson,
  textAt,
} from "../../support/index.js";
import type { Accepted } from "./accepted.js";

export interface LiveGraph {
  readonly name: string;
  /** The arguments that pick the graph, as the user wrote them for their engine. */
  readonly args: readonly string[];
  readonly timeoutSeconds: number;
}

/** How the engine exits on wrong usage, before 0.14 and from it. */
const USAGE_EXITS = [2, 64];

function show(
  { path, env }: EngineProgram,
  graph: LiveGraph,
  args: readonly string[],
): SpawnSyncReturns<string> {
  const limits = {
    timeout: Math.ceil(graph.timeoutSeconds * 1000),
    killSignal: "SIGKILL",
    maxBuffer: 2 * MAX_SCHEMA_BYTES,
  } as const;
  const result = spawnSync(path, ["schema", "show", ...args, "--json"], {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    ...limits,
  });
  if (codeOf(result.error) === "ENOBUFS") throw tooLarge(graph.name);
  if (codeOf(result.error) === "ETIMEDOUT")
    throw new InputError(
      `The engine did not show ${graph.name} within ${graph.timeoutSeconds} s. Raise --timeout if the graph is slow to open.`,
    );
  if (result.error) throw fileError("run", path, result.error);
  return result;
}

function askEngine(engine: EngineProgram, graph: LiveGraph): Accepted {
  let result = show(engine, graph, graph.args);
  const respelled = otherSpelling(graph.args);
  if (respelled && USAGE_EXITS.includes(result.status ?? 0)) {
    const second = show(engine, graph, respelled);
    if (!USAGE_EXITS.includes(second.status ?? 0)) result = second;
  }
  if (result.status !== 0) {
    const said = redact(
      (result.stderr || result.stdout).trim(),
      process.env.OMNIGRAPH_BEARER_TOKEN,
    ).replace(/\s+/g, " ");
    throw new InputError(
      `The engine could not show the schema of ${graph.name} (exit ${result.status ?? String(result.signal)}). Check the graph's name and your access to it.${said && ` It said: ${clip(said, 500)}`}`,
    );
  }
  const text = textAt(parseJson(result.stdout), "schema_source");
  if (text === undefined)
    throw new InputError(
      `${engine.path} answered without a "schema_source". Check that it is the Omnigraph engine, or set OMNIGRAPH_BIN.`,
    );
  return { source: { name: graph.name, text }, uri: graph.name };
}

function readFolder({ name }: LiveGraph): Accepted {
  const path = join(name.startsWith("file:///") ? fileURLToPath(name) : name, "_schema.pg");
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

export function acceptedFromGraph(graph: LiveGraph): Accepted {
  const engine = findEngine();
  return engine ? askEngine(engine, graph) : readFolder(graph);
}
