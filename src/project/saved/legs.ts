// Turns a graph's pending entries into the data steps of one conversion.
import type { Schema } from "../../language/index.js";
import {
  chainOf,
  idIn,
  idsOfChange,
  stepFlags,
  stepOptionsOf,
  type Comparison,
  type Leg,
  type RewriteOption,
  type Span,
} from "../../plan/index.js";
import type { StepChoice } from "../convert/options.js";
import { editedIds, readSteps } from "../convert/steps.js";
import { changesBetween } from "../newer-ref.js";

export const meanTheSame = (one: Schema, other: Schema, { engine }: Comparison): boolean =>
  changesBetween(one.source, other.source, engine.release)?.length === 0;

/** A single leg that spans the entire plan needs no chain, because its steps work the same way as flags. */
export function choiceOf(plan: Comparison, legs: readonly Leg[]): StepChoice {
  const [first, second] = legs;
  const isWhole =
    first &&
    !second &&
    meanTheSame(plan.schemas.before, first.comparison.schemas.before, plan) &&
    meanTheSame(first.comparison.schemas.after, plan.schemas.after, plan);
  return isWhole ? first.options : { chain: chainOf(plan, legs) };
}

export interface LegStep {
  readonly option: RewriteOption;
  /**
   * The ids of the types and properties that the step affects. A transform affects all that its leg
   * changes.
   */
  readonly ids: readonly string[];
}

function idsOfStep(option: RewriteOption, leg: Leg & Span): string[] {
  const { comparison, before, after } = leg;
  if (option[0] === "--transform")
    return comparison.changes.flatMap((change) => idsOfChange(change, leg));
  const steps = readSteps(comparison, stepOptionsOf([option]));
  return [
    ...editedIds(steps, after),
    ...[...steps.reversed.values()].flatMap((edge) => [
      idIn(after, edge.after),
      idIn(before, edge.before),
    ]),
    ...Array.from(steps.deduped, (type) => idIn(after, type)),
  ];
}

export const stepsOfLeg = (leg: Leg & Span): LegStep[] =>
  stepFlags(leg.options).map((option) => ({ option, ids: idsOfStep(option, leg) }));
