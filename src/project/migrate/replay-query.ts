// Runs one query on the graphs from before and after a migration, with a few sets of parameters.
import {
  chooseParameters,
  combineParameters,
  compareAnswers,
  fieldsOf,
  MOCK_VECTORS,
  parametersJson,
  readAnswer,
  type Answer,
  type AnswerContext,
  type AnswerDifference,
  type Parameters,
} from "../../data/index.js";
import type { Pair } from "../../diff/index.js";
import { failureOf } from "../../io/index.js";
import {
  columnsOf,
  comparableQuery,
  jointSample,
  slotsOf,
  soloSample,
  validQuery,
  type ComparableQuery,
  type ReplayedQuery,
  type Sample,
  type Side,
  type Slot,
  type ValidQuery,
} from "../../plan/index.js";
import { InputError } from "../../support/index.js";

export interface ReplayContext extends AnswerContext {
  /** Gives the engine's output, and throws if the query fails. */
  readonly ask: (side: Side, text: string, parameters: string) => Promise<string>;
  /** The time that stands for now(). */
  readonly now: string;
}

interface Skip {
  readonly kind: "skipped";
  readonly message: string;
  /** The engine's own words, which may quote a value. */
  readonly detail?: string;
}

export interface Difference extends AnswerDifference {
  readonly slots: readonly Slot[];
  readonly parameters: Parameters;
  /** The keys of the example's columns. */
  readonly keys: Pair<readonly string[]>;
  readonly detail?: string;
}

export type ReplayResult = { readonly kind: "same" } | Skip | Difference;

const EMPTY: Skip = {
  kind: "skipped",
  message: "It returns no rows before or after the migration, so there is nothing to compare.",
};

function onEachSide<T>(make: (side: Side) => T | undefined): Pair<T> | undefined {
  const before = make("before");
  const after = make("after");
  return before && after && { before, after };
}

/** `isRefused` says that the engine ran and rejected the query. */
type Failed = Skip & { readonly isRefused: boolean };

async function answerOf(
  { text, query }: ValidQuery,
  side: Side,
  parameters: string,
  { ask }: ReplayContext,
): Promise<Answer | Failed> {
  try {
    const answer = readAnswer(await ask(side, text, parameters), query.read?.items.length ?? 0);
    const message = "The engine's answer has a form that the planner does not know.";
    return answer ?? { kind: "skipped", message, isRefused: false };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const failure = failureOf(thrown);
    const isRefused = failure !== undefined && failure.cause === undefined;
    const message = isRefused
      ? `It fails ${side} the migration${side === "before" && parameters !== "{}" ? ", with the parameters that were tried" : ""}.`
      : "The engine gave no answer. If the query is slow, raise --timeout.";
    return { kind: "skipped", message, detail: failure?.words ?? thrown.message, isRefused };
  }
}

/** Chooses parameter values from a sample query's rows. Returns undefined if the sample cannot be run. */
async function choicesFrom(
  samples: Pair<Sample> | undefined,
  context: ReplayContext,
): Promise<Parameters[] | undefined> {
  const queries =
    samples && onEachSide((side) => validQuery(samples[side].text, side, context.comparison));
  if (!samples || !queries) return undefined;
  const before = await answerOf(queries.before, "before", "{}", context);
  if (!("rows" in before)) return undefined;
  const after = await answerOf(queries.after, "after", "{}", context);
  const columns = { before: columnsOf(queries.before), after: columnsOf(queries.after) };
  // The maps are ignored here: a client that still sends an old value gets different rows, and the replay
  // must show that.
  const fields = fieldsOf(columns, { ...context, maps: new Map() });
  const rows = { before: before.rows, after: "rows" in after ? after.rows : [] };
  return chooseParameters(samples.before.slots, rows, fields);
}

/**
 * A joint sample can be empty although the query returns rows, so each parameter has its own sample as a
 * fallback.
 */
async function parameterSets(
  queries: Pair<ComparableQuery>,
  context: ReplayContext,
): Promise<Parameters[]> {
  const slots = { before: slotsOf(queries.before), after: slotsOf(queries.after) };
  const jointly = (isTaken: (slot: Slot) => boolean): Promise<Parameters[] | undefined> =>
    choicesFrom(
      onEachSide((side) => jointSample(queries[side], slots[side].filter(isTaken))),
      context,
    );
  const outer = await jointly(({ meeting }) => meeting?.blocks.length === 0);
  const choices = outer?.length ? [outer] : [];
  for (const [index, { parameter, meeting }] of slots.before.entries()) {
    if (outer?.[0]?.has(parameter)) continue;
    const isInBlock = Boolean(meeting?.blocks.length);
    const inBlock = isInBlock ? await jointly((one) => one.parameter === parameter) : undefined;
    const alone = onEachSide((side) => slots[side][index] && soloSample(slots[side][index]));
    choices.push(inBlock?.length ? inBlock : ((await choicesFrom(alone, context)) ?? []));
  }
  return combineParameters(slots.before, choices);
}

async function tryParameters(
  queries: Pair<ComparableQuery>,
  parameters: Parameters,
  context: ReplayContext,
): Promise<ReplayResult> {
  const slots = slotsOf(queries.after);
  const json = parametersJson(slots, parameters);
  const shown = (side: Side): ReturnType<typeof columnsOf> =>
    columnsOf(queries[side]).slice(0, queries[side].width);
  const columns = { before: shown("before"), after: shown("after") };
  const keys = {
    before: columns.before.map(({ key }) => key),
    after: columns.after.map(({ key }) => key),
  };
  const before = await answerOf(queries.before, "before", json, context);
  if (!("rows" in before)) return before;
  const after = await answerOf(queries.after, "after", json, context);
  if (!("rows" in after))
    return after.isRefused ? { ...after, kind: "different", slots, parameters, keys } : after;
  const fields = fieldsOf(columns, context);
  const verdict = compareAnswers({ before, after }, fields, queries.after, parameters);
  if (verdict.kind === "different") return { ...verdict, slots, parameters, keys };
  if (verdict.kind === "unknown") return { kind: "skipped", message: verdict.message };
  return verdict.kind === "same" ? { kind: "same" } : EMPTY;
}

export async function replayQuery(
  { sides }: ReplayedQuery,
  context: ReplayContext,
): Promise<ReplayResult> {
  const { comparison, now, mocked } = context;
  const queries = onEachSide((side) => comparableQuery(sides[side], side, comparison, now));
  if (!queries)
    return {
      kind: "skipped",
      message: "It cannot be rewritten into a form whose answers can be compared.",
    };
  const ranksMocked = sides.after.uses.some(
    ({ role, property }) => property && mocked.has(property) && role !== "returned",
  );
  if (ranksMocked) return { kind: "skipped", message: `It ranks by ${MOCK_VECTORS}.` };
  const results: ReplayResult[] = [];
  for (const parameters of await parameterSets(queries, context)) {
    const result = await tryParameters(queries, parameters, context);
    if (result.kind === "different") return result;
    results.push(result);
  }
  return (
    results.find(({ kind }) => kind === "same") ?? results.find((one) => one !== EMPTY) ?? EMPTY
  );
}
