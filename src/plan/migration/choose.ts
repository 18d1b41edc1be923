// Which kind of migration a release needs.
import type { Difference } from "../../diff/index.js";
import type { Engine } from "../steps/predict.js";
import { forcesRebuild, isRefused } from "../steps/refusal.js";

export type MigrationKind = "none" | "apply" | "staged" | "rebuild";

/** `staged` holds only if the stages can then be written: see `stagesOf`. */
export function cheapestKind(differences: readonly Difference[], engine: Engine): MigrationKind {
  if (differences.length === 0) return "none";
  if (differences.some((difference) => forcesRebuild(difference, engine))) return "rebuild";
  return differences.some((difference) => isRefused(difference, engine)) ? "staged" : "apply";
}
