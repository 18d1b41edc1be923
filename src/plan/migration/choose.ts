// Decides which kind of migration a release needs.
import type { Difference } from "../../diff/index.js";
import type { Engine } from "../steps/predict.js";
import { forcesRebuild, isRefused } from "../steps/refusal.js";

export type MigrationKind = "none" | "apply" | "staged" | "rebuild";

/**
 * The simplest kind of migration that could work. `staged` works only if `stagesOf` can then write the
 * stages.
 */
export function cheapestKind(differences: readonly Difference[], engine: Engine): MigrationKind {
  if (differences.length === 0) return "none";
  if (differences.some((difference) => forcesRebuild(difference, engine))) return "rebuild";
  return differences.some((difference) => isRefused(difference, engine)) ? "staged" : "apply";
}
