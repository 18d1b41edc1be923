// The files in the folder of one run of a migration.
import { ROUTE_FILES } from "../../plan/index.js";

export const WORK_FILES = {
  export: ROUTE_FILES.export,
  /**
   * The export, adjusted for an unfinished migration: its effects are undone, or its remaining rows are
   * added.
   */
  restated: "restated.jsonl",
  /** The rows that the graph must hold in the end. */
  expected: ROUTE_FILES.converted,
  backfill: ROUTE_FILES.backfill,
  final: "final.jsonl",
  /** The rows that a rehearsal counts for its plan. */
  evidence: "evidence.jsonl",
  /** The work folder of the rehearsal that runs first when the engine's release is unknown. */
  trial: "trial",
  accepted: "accepted.pg",
  proposed: "proposed.pg",
  /** A copy of the migrations file, if the run has saved steps. */
  migrations: "migrations.yaml",
} as const;
