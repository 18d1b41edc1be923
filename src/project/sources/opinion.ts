// Asks the engine's own planner what it would do.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { initArguments, type Release } from "../../engine/index.js";
import { askEngine, encode, inScratchFolder, type EngineProgram } from "../../io/index.js";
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
import type { Opinion } from "./accepted.js";

/** A graph that the engine opens itself. */
export interface LiveGraph {
  readonly name: string;
  /** The arguments that pick the graph. */
  readonly args: readonly string[];
  /** What each of the engine's commands must be given. */
  readonly flags: readonly string[];
  readonly timeoutSeconds: number;
}

const notAsked = ({ name }: LiveGraph, cause = ""): Diagnostic =>
  fileWarning(
    "engine-not-asked",
    name,
    `The engine gave no plan of its own, so this one is only a prediction. ${cause}`.trim(),
  );

export function planOnEngine(
  engine: EngineProgram,
  graph: LiveGraph,
  proposed: Source,
): EngineVerdict | Diagnostic {
  // The text may be a commit's, or be saved again meanwhile.
  const answer = inScratchFolder((folder) => {
    const file = join(folder, "schema.pg");
    writeFileSync(file, encode(proposed));
    const args = ["schema", "plan", "--schema", file, ...graph.args, ...graph.flags, "--json"];
    return askEngine(engine, args, graph.timeoutSeconds);
  });
  if (!answer.ok && !answer.isMisuse) return { failure: answer.words || answer.failure };
  const steps = fieldAt(parseJson(answer.output), "steps");
  return Array.isArray(steps) && steps.every((step) => textAt(step, "kind"))
    ? { steps: steps as EngineStep[] }
    : notAsked(graph);
}

/** Asks on an empty graph that has the accepted schema, so that the real graph is never opened. */
export function opinionOnScratch(
  engine: EngineProgram,
  graph: LiveGraph,
  accepted: Source,
  { graphFlag, endpointFields }: Release,
): Opinion {
  function ask(proposed: Source, folder: string): ReturnType<Opinion> {
    const schema = join(folder, "accepted.pg");
    const path = join(folder, "scratch.omni");
    writeFileSync(schema, encode(accepted));
    const args = [...initArguments(schema, path), ...graph.flags];
    const made = askEngine(engine, args, graph.timeoutSeconds);
    return made.ok
      ? planOnEngine(engine, { ...graph, args: [graphFlag, path] }, proposed)
      : notAsked(graph, `It could not make a scratch graph to plan on ${made.failure}`);
  }
  return (proposed, { olderGraph }) => {
    if (proposed.text === accepted.text) return undefined;
    if (olderGraph && endpointFields)
      return notAsked(graph, "A scratch graph would follow newer rules for names.");
    try {
      return inScratchFolder((folder) => ask(proposed, folder));
    } catch (thrown) {
      if (thrown instanceof InputError) return notAsked(graph, thrown.message);
      throw thrown;
    }
  };
}
