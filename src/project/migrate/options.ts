import type { EngineGraph, Execution } from "../../io/index.js";
import type { BackfillTiming, Gate, Plan, RouteTarget } from "../../plan/index.js";
import type { LocatedViolation, MigrationPreview, MigrationSummary } from "../../report/index.js";
import type { ConversionOptions } from "../convert/run.js";
import type { Listener } from "../options.js";
import type { WorkFolder } from "./work.js";

export interface MigrateOptions extends ConversionOptions {
  readonly rehearse?: boolean;
  /** Where a rebuilt graph goes. */
  readonly to?: string;
  /** The folder for the export and the journal. */
  readonly work?: string;
}

export interface MigrationListener extends Listener {
  /** Shows what is about to happen. It throws if the user does not agree. */
  readonly confirm: (preview: MigrationPreview) => Promise<void>;
  readonly step: (description: string) => void;
}

/** Nothing was written to a graph unless there is a summary. */
export type MigrationOutcome =
  | { readonly gate: Gate; readonly plan: Plan }
  | { readonly violations: readonly LocatedViolation[] }
  | { readonly summary: MigrationSummary };

/** One migration of one standalone graph. */
export interface Migration {
  readonly plan: Plan;
  readonly options: MigrateOptions;
  readonly graph: EngineGraph;
  readonly target: RouteTarget;
  /** Nothing for a rebuild. */
  readonly timing: BackfillTiming | undefined;
  readonly work: WorkFolder;
  readonly listener: MigrationListener;
  readonly execute: (args: readonly string[], execution?: Execution) => Promise<string>;
}
