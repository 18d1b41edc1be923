// Decides whether a release refuses a difference, and whether applying it in two stages avoids that.
import type { Difference } from "../../diff/index.js";
import { refusals } from "./order.js";
import { predictEngineSteps, type Engine } from "./predict.js";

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
