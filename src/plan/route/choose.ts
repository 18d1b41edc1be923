// Which kind of route a release needs.
import type { Difference } from "../../diff/index.js";
import { refusals } from "../steps/order.js";
import { predictEngineSteps, type Engine } from "../steps/predict.js";
import type { RouteKind } from "./route.js";

export const isRefused = (difference: Difference, engine: Engine): boolean =>
  refusals(predictEngineSteps(difference, engine)).length > 0;

/** The difference that is left if a newly required property stays optional for now. */
function whileOptional(difference: Difference): Difference {
  if (difference.kind === "property-added")
    return { ...difference, property: { ...difference.property, nullable: true } };
  const isRetyped = difference.kind === "value-type" || difference.kind === "nullability";
  return isRetyped && difference.before.nullable
    ? { ...difference, after: { ...difference.after, nullable: true } }
    : difference;
}

export function forcesRebuild(difference: Difference, engine: Engine): boolean {
  return (
    isRefused(difference, engine) &&
    (!engine.release.requiresProperties || isRefused(whileOptional(difference), engine))
  );
}

/** `staged` holds only if the stages can then be written: see `stagesOf`. */
export function cheapestKind(differences: readonly Difference[], engine: Engine): RouteKind {
  if (differences.length === 0) return "none";
  if (differences.some((difference) => forcesRebuild(difference, engine))) return "rebuild";
  return differences.some((difference) => isRefused(difference, engine)) ? "staged" : "apply";
}
