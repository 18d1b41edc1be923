// Which kind of route a release needs.
import type { Difference } from "../../diff/index.js";
import type { Engine } from "../steps/predict.js";
import { forcesRebuild, isRefused } from "../steps/refusal.js";
import type { RouteKind } from "./route.js";

/** `staged` holds only if the stages can then be written: see `stagesOf`. */
export function cheapestKind(differences: readonly Difference[], engine: Engine): RouteKind {
  if (differences.length === 0) return "none";
  if (differences.some((difference) => forcesRebuild(difference, engine))) return "rebuild";
  return differences.some((difference) => isRefused(difference, engine)) ? "staged" : "apply";
}
