import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lastRelease, otherSpelling } from "../../engine/index.js";
import {
  askEngine,
  encode,
  engineRelease,
  findEngine,
  NO_ENGINE,
  readSource,
  type EngineAnswer,
  type EngineProgram,
} from "../../io/index.js";
import type { EngineStep, EngineVerdict } from "../../plan/index.js";
import {
  fieldAt,
  fileWarning,
  InputError,
  parseJson,
  textAt,
  type Diagnostic,
  type Source,
} from "../../support/index.js";
import type { Accepted } from "./accepted.js";

export interface LiveGraph {
  readonly name: string;
  /** The arguments that pick the graph, as the user wrote them for their engine. */
  readonly args: readonly string[];
  readonly flags: readonly string[];
  readonly timeoutSeconds: number;
}

/** A graph that the engine opens itself, and the arguments that it took for that. */
export interface OpenGraph extends LiveGraph {
  readonly engine: EngineProgram;
}

/** Tries the other releases' spelling too. Gives the arguments that got the answer. */
function showSchema(engine: EngineProgram, graph: LiveGraph): [EngineAnswer, readonly string[]] {
  const show = (args: readonly string[]): EngineAnswer =>
    askEngine(engine, ["schema", "show", ...args, ...graph.flags, "--json"], graph.timeoutSeconds);
  const first = show(graph.args);
  const respelled = first.isMisuse ? otherSpelling(graph.args) : undefined;
  const second = respelled && show(respelled);
  return second && !second.isMisuse ? [second, respelled] : [first, graph.args];
}

/** Nothing where the answer does not say. */
export function isOlderGraph(shown: unknown): boolean | undefined {
  const id = textAt(shown, "system_columns", "id");
  return id === undefined ? undefined : id === "id";
}

function readThroughEngine(engine: EngineProgram, graph: LiveGraph): Accepted {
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
  return {
    source: { name: graph.name, text },
    uri: graph.name,
    detection: engineRelease(engine, graph.timeoutSeconds) ?? "failed",
    olderGraph: isOlderGraph(shown),
    open: isServed ? undefined : { ...graph, args, engine },
  };
}

function readFolder({ name }: LiveGraph): Accepted {
  const path = join(localPath(name), "_schema.pg");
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

export const localPath = (name: string): string =>
  name.startsWith("file:///") ? fileURLToPath(name) : name;

export function acceptedFromGraph(graph: LiveGraph): Accepted {
  const engine = findEngine();
  return engine ? readThroughEngine(engine, graph) : readFolder(graph);
}

/** What the engine's own planner says, or why it could not be asked. */
export function planOnEngine(graph: OpenGraph, proposed: Source): EngineVerdict | Diagnostic {
  // The text may be a commit's, or be saved again meanwhile.
  const folder = mkdtempSync(join(tmpdir(), "omnigraph-plan-"));
  try {
    const file = join(folder, "schema.pg");
    writeFileSync(file, encode(proposed));
    const args = ["schema", "plan", "--schema", file, ...graph.args, ...graph.flags, "--json"];
    const answer = askEngine(graph.engine, args, graph.timeoutSeconds);
    if (!answer.ok && !answer.isMisuse) return { failure: answer.words || answer.failure };
    const steps = fieldAt(parseJson(answer.output), "steps");
    if (Array.isArray(steps) && steps.every((step) => textAt(step, "kind")))
      return { steps: steps as EngineStep[] };
    return fileWarning(
      "engine-not-asked",
      graph.name,
      "The engine gave no plan of its own, so this one is only a prediction.",
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
