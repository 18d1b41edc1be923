import type { GraphPlan } from "../../plan/index.js";
import type {
  ClusterPreview,
  LocatedViolation,
  MigrationPreview,
  MigrationSummary,
} from "../../report/index.js";
import type { InputError, NextStep } from "../../support/index.js";
import type { ConversionOptions } from "../convert/options.js";
import type { Listener } from "../listener.js";

export interface MigrateOptions extends ConversionOptions {
  readonly rehearse?: boolean;
  /** Saves the data steps of a rehearsal that passes. */
  readonly save?: boolean;
  /** False keeps a rehearsal from replaying the queries. */
  readonly replay?: boolean;
  readonly rebuild?: boolean;
  /** Where a rebuilt graph goes. */
  readonly to?: string;
  /** The folder in which each run gets a folder for its export and its journal. */
  readonly work?: string;
  /** Which types the first export holds. */
  readonly backup?: "all" | "touched";
  /** Abandons an unfinished migration. */
  readonly abandon?: boolean;
  /** Finishes an unfinished migration even if its result cannot be verified. */
  readonly force?: boolean;
  /** This is set only for a graph that is migrated with its cluster. */
  readonly inCluster?: {
    /** An unused path to suggest as the new storage root. */
    readonly freeRoot: string;
    /** Another graph has the same schema file, and so takes the same data steps. */
    readonly sharesSteps?: boolean;
  };
  /** The arguments that the user gave, from which each remedy's command is made. */
  readonly invocation: readonly string[];
}

export interface MigrationListener extends Listener {
  /** Shows what is about to happen. It throws if the user does not agree. */
  readonly confirm: (preview: MigrationPreview | ClusterPreview) => Promise<void>;
  readonly step: (description: string) => void;
  /** Tells the user what the run is waiting for. */
  readonly wait: (reason: string) => void;
  /** Receives the final message of a run that a signal is about to end. */
  readonly stop: (error: InputError) => void;
}

/** Why a run ends before it has written anything. `graph` names the graph whose rows do not fit. */
export type Obstacle =
  | { readonly stopped: readonly GraphPlan[] }
  | {
      readonly violations: readonly LocatedViolation[];
      readonly graph?: string;
      readonly next: NextStep | undefined;
    };

export type MigrationOutcome<Summary = MigrationSummary> = Obstacle | { readonly summary: Summary };
