// The releases that take an integer bound outside I64 store it as the nearest F64.
import { compareDecimals, normalizeBound } from "../../support/index.js";
import type { Constraint } from "./model.js";
import { INTEGER_LIMITS } from "./value-type.js";

const [LOWEST = "", HIGHEST = ""] = INTEGER_LIMITS.I64.map(String);

function storedBound(bound: string | undefined): string | undefined {
  if (bound === undefined || bound.includes(".")) return bound;
  const fits = compareDecimals(bound, LOWEST) >= 0 && compareDecimals(bound, HIGHEST) <= 0;
  return fits ? bound : normalizeBound(`${bound}.0`);
}

export const asStored = (constraint: Constraint): Constraint =>
  constraint.kind === "range"
    ? { ...constraint, min: storedBound(constraint.min), max: storedBound(constraint.max) }
    : constraint;
