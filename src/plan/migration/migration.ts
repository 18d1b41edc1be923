// A migration as one value: its kind, and the actions that carry it out. The printed route, the
// preview, `stage`, `rewrite`, a rehearsal and a real run all read this value, so they agree.
import { allTypes, entityOf, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";
import { cheapestKind, type MigrationKind } from "./choose.js";
import { hasDataSteps, type DataSteps } from "./data-steps.js";
import { embedRuns, underAcceptedNames, type EmbedRun } from "./embeddings.js";
import { backfillTiming, changesNeeding, type BackfillTiming } from "./timing.js";
import { needsOptimize, touchedTypes } from "./touched.js";

/**
 * A migration that writes no rows applies the `whole` schema at once. Any other `open`s with the schema
 * that takes the rows plus the mark, `finish`es with the proposed schema plus the mark, and `close`s
 * with the proposed schema alone.
 */
export type ApplyStage = "whole" | "open" | "finish" | "close";

export type MigrationAction = Readonly<
  | { action: "export" | "convert" | "embed" | "init" | "optimize" | "verify" }
  | { action: "apply"; stage: ApplyStage }
  /** `piece` counts from 1. */
  | { action: "load"; piece: number }
>;

/** How much work a migration has. This depends on the rows, so it is an estimate until they are converted. */
export interface Workload {
  readonly loads: number;
  /** Whether any row needs a vector computed. */
  readonly embeds: boolean;
  /** The types that get rows, each as an entity. */
  readonly written: ReadonlySet<string>;
}

interface Common {
  readonly comparison: Comparison;
  readonly steps: DataSteps;
  readonly runs: readonly EmbedRun[];
  readonly actions: readonly MigrationAction[];
}

interface Rebuild extends Common {
  readonly kind: "rebuild";
}

export interface InPlaceMigration extends Common {
  readonly kind: Exclude<MigrationKind, "rebuild">;
  readonly timing: BackfillTiming;
  readonly touched: ReadonlySet<TypeDef>;
}

export type Migration = InPlaceMigration | Rebuild;

const apply = (stage: ApplyStage): MigrationAction => ({ action: "apply", stage });

const loadsOf = (count: number): MigrationAction[] =>
  Array.from({ length: count }, (_, index) => ({ action: "load", piece: index + 1 }));

const takesOneApply = ({ changes }: Comparison): boolean => changes.every(({ inPlace }) => inPlace);

function writeActions(migration: Migration, { loads, written }: Workload): MigrationAction[] {
  const optimize = { action: "optimize" } as const;
  const verify = { action: "verify" } as const;
  if (migration.kind === "rebuild")
    return [{ action: "init" }, ...loadsOf(loads), optimize, verify];
  const { comparison, timing } = migration;
  const proof = needsOptimize(comparison, written) ? [optimize, verify] : [verify];
  if (loads === 0 && comparison.changes.length === 0) return [verify];
  if (loads === 0 && takesOneApply(comparison)) return [apply("whole"), ...proof];
  return [
    apply("open"),
    // With no row to write, one load still records in the graph that the data steps are done.
    ...loadsOf(Math.max(loads, 1)),
    ...(timing.when === "after" ? [] : [apply("finish")]),
    ...proof,
    apply("close"),
  ];
}

/** Returns the migration with the actions that this workload needs. */
export function withWorkload(migration: Migration, workload: Workload): Migration {
  const actions: MigrationAction[] = [
    { action: "export" },
    { action: "convert" },
    ...(workload.embeds ? [{ action: "embed" } as const] : []),
    ...writeActions(migration, workload),
  ];
  if (migration.kind === "rebuild") return { ...migration, actions };
  const isStaged =
    migration.timing.when === "between" && actions.some(({ action }) => action === "load");
  return { ...migration, kind: isStaged ? "staged" : "apply", actions };
}

function expectedWorkload(migration: Migration): Workload {
  const { comparison, steps, runs } = migration;
  const embeds = runs.some(({ isRefresh }) => !isRefresh);
  if (migration.kind === "rebuild") return { loads: 1, embeds, written: new Set() };
  const writesRows =
    hasDataSteps(steps) ||
    !takesOneApply(comparison) ||
    changesNeeding(comparison, "fill", "embed", "load-edges").length > 0;
  if (!writesRows) return { loads: 0, embeds: false, written: new Set() };
  const types = steps.hasTransform ? allTypes(comparison.schemas.after) : [...migration.touched];
  return { loads: 1, embeds, written: new Set(types.map((type) => entityOf(type))) };
}

/** `rebuild` asks for a new graph, even if the engine could change the old one in place. */
export function migrationOf(
  comparison: Comparison,
  steps: DataSteps,
  { rebuild = false } = {},
): Migration {
  const differences = comparison.changes.map(({ difference }) => difference);
  const cheapest = rebuild ? "rebuild" : cheapestKind(differences, comparison.engine);
  const timing = cheapest === "rebuild" ? undefined : backfillTiming(comparison, steps);
  const common = { comparison, steps, runs: embedRuns(comparison, steps), actions: [] };
  const migration: Migration = timing
    ? { ...common, kind: "none", timing, touched: touchedTypes(comparison, steps) }
    : { ...common, kind: "rebuild" };
  const isIdle = cheapest === "none" && steps.restored.size === 0;
  return isIdle ? migration : withWorkload(migration, expectedWorkload(migration));
}

export const hasAction = ({ actions }: Migration, name: MigrationAction["action"]): boolean =>
  actions.some(({ action }) => action === name);

/** An embed run, under the names that the rows have in the files that are loaded. */
export const underLoadedNames = (run: EmbedRun, migration: Migration): EmbedRun =>
  migration.kind !== "rebuild" && migration.timing.when === "before"
    ? underAcceptedNames(run, migration.comparison)
    : run;
