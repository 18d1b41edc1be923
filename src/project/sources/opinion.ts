// Asks the engine's own planner what it would do.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { initArguments, isRemote, type Release } from "../../engine/index.js";
import {
  askEngine,
  describeFailure,
  encode,
  inScratchFolder,
  type EngineAnswer,
  type EngineProgram,
} from "../../io/index.js";
import type { Engine, EngineStep, EngineVerdict } from "../../plan/index.js";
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
import { storageOf, type LiveGraph } from "./target.js";

/** The engine's verdict, or a sentence that says why there is none. */
type Attempt = EngineVerdict | { readonly obstacle: string };

/** The accepted schema is the one that the graph has. */
type Question = Readonly<Record<"accepted" | "proposed", Source>>;

/** How the engine's compiler begins a complaint. */
const ABOUT_SCHEMA = /^(parse error|catalog error|type error|schema identity)/;

function planOn(
  engine: EngineProgram,
  graph: LiveGraph,
  { accepted, proposed }: Question,
): Attempt {
  // The text may be a commit's, or be saved again meanwhile.
  const ask = (schema: Source): EngineAnswer =>
    inScratchFolder((folder) => {
      const file = join(folder, "schema.pg");
      writeFileSync(file, encode(schema));
      const args = ["schema", "plan", "--schema", file, ...graph.args, ...graph.flags, "--json"];
      return askEngine(engine, args, graph.timeoutSeconds);
    });

  function attempt(isRepeat: boolean): Attempt {
    const { failure, output } = ask(proposed);
    const steps = fieldAt(parseJson(output), "steps");
    if (!failure)
      return Array.isArray(steps) && steps.every((step) => textAt(step, "kind"))
        ? { steps: steps as EngineStep[] }
        : { obstacle: "Its answer has no steps." };
    const obstacle = `Its "schema plan" failed ${describeFailure(failure)}`;
    if (failure.cause !== undefined || failure.exit !== 1) return { obstacle };
    if (isRepeat || ABOUT_SCHEMA.test(failure.words)) return { failure: failure.words };
    // Other words are about the file only if the engine plans the graph's own schema, and then fails again.
    return ask(accepted).failure ? { obstacle } : attempt(true);
  }
  return attempt(false);
}

/** Asks on an empty graph that has the accepted schema, so that the real graph is never opened. */
function planOnScratch(
  engine: EngineProgram,
  graph: LiveGraph,
  question: Question,
  { graphFlag, endpointFields }: Release,
  { olderGraph }: Engine,
): Attempt {
  if (olderGraph && endpointFields)
    return { obstacle: "A scratch graph would follow newer rules for names." };
  function ask(folder: string): Attempt {
    const schema = join(folder, "accepted.pg");
    const path = join(folder, "scratch.omni");
    writeFileSync(schema, encode(question.accepted));
    const args = [...initArguments(schema, path), ...graph.flags];
    const { failure } = askEngine(engine, args, graph.timeoutSeconds);
    return failure
      ? { obstacle: `It could not make a scratch graph to plan on ${describeFailure(failure)}` }
      : planOn(engine, { ...graph, args: [graphFlag, path] }, question);
  }
  try {
    return inScratchFolder(ask);
  } catch (thrown) {
    if (thrown instanceof InputError) return { obstacle: thrown.message };
    throw thrown;
  }
}

/** The engine plans only on storage, and from 0.14 only on local storage. */
function takesPlan({ target }: LiveGraph, release: Release | undefined): boolean {
  const storage = storageOf(target);
  if (storage === undefined) return target === undefined;
  return !isRemote(storage) || (release?.objectStores ?? "everywhere") === "everywhere";
}

const notAsked = ({ name }: LiveGraph, obstacles: readonly string[]): Diagnostic =>
  fileWarning(
    "engine-not-asked",
    name,
    [
      "The engine gave no plan of its own, so this plan is only a prediction.",
      ...new Set(obstacles),
    ].join(" "),
  );

export interface Respondent {
  readonly engine: EngineProgram;
  readonly graph: LiveGraph;
  /** Nothing if the engine does not say which it is. */
  readonly release: Release | undefined;
  /** Opening the graph could harm it. */
  readonly mustStayClosed?: boolean;
}

/** Asks on the graph itself if that can be done, and else on a scratch graph. */
export function opinionOf(
  { engine, graph, release, mustStayClosed }: Respondent,
  accepted: Source,
): Opinion {
  return (proposed, planned) => {
    const question = { accepted, proposed };
    const onGraph =
      !mustStayClosed && takesPlan(graph, release) ? planOn(engine, graph, question) : undefined;
    if (onGraph && !("obstacle" in onGraph)) return onGraph;
    if (proposed.text === accepted.text) return undefined;
    const onScratch = release && planOnScratch(engine, graph, question, release, planned);
    if (onScratch && !("obstacle" in onScratch)) return onScratch;
    return notAsked(
      graph,
      [onGraph, onScratch].flatMap((one) => one?.obstacle ?? []),
    );
  };
}
