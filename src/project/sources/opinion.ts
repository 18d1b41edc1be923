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

/** The engine's verdict, or a sentence that says why the engine gave no verdict. */
type Attempt = EngineVerdict | { readonly obstacle: string };

/** The two schemas to ask the engine about. The accepted schema is the one that the graph has. */
type Question = Readonly<Record<"accepted" | "proposed", Source>>;

/** Matches the start of an error from the engine's schema compiler. */
const ABOUT_SCHEMA = /^(parse error|catalog error|type error|schema identity)/;

function planOn(
  engine: EngineProgram,
  graph: LiveGraph,
  { accepted, proposed }: Question,
): Attempt {
  // The engine gets a copy, because the text may come from a commit, or the file may change meanwhile.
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
        : { obstacle: "The engine's answer has no list of steps." };
    const obstacle = `The engine's "schema plan" failed ${describeFailure(failure)}`;
    if (failure.cause !== undefined || failure.exit !== 1) return { obstacle };
    if (isRepeat || ABOUT_SCHEMA.test(failure.words)) return { failure: failure.words };
    // Any other error counts as an error in the proposed schema only if the engine can plan the graph's own
    // schema, and then fails on the proposed schema a second time.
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
    return {
      obstacle:
        "A scratch graph cannot be used, because it would follow newer naming rules than this graph.",
    };
  function ask(folder: string): Attempt {
    const schema = join(folder, "accepted.pg");
    const path = join(folder, "scratch.omni");
    writeFileSync(schema, encode(question.accepted));
    const args = [...initArguments(schema, path), ...graph.flags];
    const { failure } = askEngine(engine, args, graph.timeoutSeconds);
    return failure
      ? {
          obstacle: `The engine could not create a scratch graph to plan on ${describeFailure(failure)}`,
        }
      : planOn(engine, { ...graph, args: [graphFlag, path] }, question);
  }
  try {
    return inScratchFolder(ask);
  } catch (thrown) {
    if (thrown instanceof InputError) return { obstacle: thrown.message };
    throw thrown;
  }
}

/**
 * Whether the engine can plan on this graph. It needs direct access to the storage, and from 0.14 the
 * storage must be local.
 */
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
  /** The engine's release, or undefined if the engine does not report it. */
  readonly release: Release | undefined;
  /** True if opening the graph could damage it. */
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
