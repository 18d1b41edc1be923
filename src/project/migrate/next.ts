// What to run after a rehearsal, and after a migration.
import { asPath } from "../../engine/index.js";
import { newestSnapshot, snapshotFolder } from "../../io/index.js";
import { forWholeCluster, nextCommand, stepFlags, type Plan } from "../../plan/index.js";
import {
  dropSteps,
  migrationApprovalSteps,
  renameSteps,
  type MigrationSummary,
} from "../../report/index.js";
import { PLACEHOLDERS, unlessBadInput, type NextStep } from "../../support/index.js";
import { isWholeCluster } from "../settings/settings.js";
import type { MigrateOptions } from "./options.js";
import { again } from "./remedies.js";

const REHEARSAL_OPTIONS = ["--rehearse", "--save", "--no-replay", "--verbose"];
const SAVED_OPTIONS = ["--fill", "--map", "--reverse", "--dedupe", "--transform"];

/** How the real run differs from the rehearsal. */
export interface RealRun {
  readonly subject: "graph" | "cluster";
  /** The place for a rebuild, if the command names none. */
  readonly to?: string;
  readonly needsActor?: boolean;
  /** The data steps are saved now, so the real run needs no flags for them. */
  readonly isSaved: boolean;
  readonly without?: readonly string[];
}

function realRunStep(options: MigrateOptions, real: RealRun, isFirst: boolean): NextStep {
  const { subject, to, needsActor, isSaved, without = [] } = real;
  const isShared = options.settings.environments.size > 0;
  const lead = isShared
    ? "Once the change is merged, migrate"
    : isFirst
      ? "Migrate"
      : "Then migrate";
  const actor = needsActor ? ` Replace ${PLACEHOLDERS.ACTOR} with your name.` : "";
  return {
    sentence: `${lead} the real ${subject}.${actor}`,
    command: again(
      options,
      [
        ...(to === undefined ? [] : ["--to", to]),
        ...(needsActor ? ["--as", PLACEHOLDERS.ACTOR] : []),
      ],
      [...REHEARSAL_OPTIONS, ...(isSaved ? SAVED_OPTIONS : []), ...without],
    ),
  };
}

/** `plans` must be without the rehearsal's row counts, since the gate of the real run counts no rows. */
export function afterRehearsal(
  plans: readonly Plan[],
  options: MigrateOptions,
  real: RealRun,
): NextStep[] {
  const { settings, save, restore } = options;
  const renamed = plans.find((plan) => renameSteps(plan).length > 0);
  if (renamed) return [...renameSteps(renamed), ...dropSteps(renamed)];
  const canSave = !save && restore === undefined && settings.skippedEntries === undefined;
  if (canSave && settings.environments.size > 0 && stepFlags(options).length > 0)
    return [
      {
        sentence: "Save the data steps, so that they are reviewed and every environment gets them:",
        command: again(options, ["--save"]),
      },
    ];
  const approvals = plans.flatMap(migrationApprovalSteps);
  return [...approvals, realRunStep(options, real, approvals.length === 0)];
}

/** Asks for a snapshot in a project that keeps them. A cluster's new root has steps of its own. */
export function afterMigration(
  { plan, to, switchOver }: MigrationSummary,
  { settings }: MigrateOptions,
): NextStep[] {
  const { routeArguments, engine, schemas } = plan;
  const hasSnapshots = unlessBadInput(() =>
    newestSnapshot(snapshotFolder(schemas.after.source.name)),
  );
  const { given } = routeArguments;
  if (!given || (routeArguments.environment === undefined && !hasSnapshots)) return [];
  const accepted =
    to === undefined || switchOver ? given.accepted : [engine.release.graphFlag, asPath(to)];
  const command = nextCommand("accept", {
    engine,
    routeArguments: { ...routeArguments, given: { ...given, accepted } },
  });
  return [
    {
      sentence: `${switchOver ? "Once you have changed that line, record" : "Record"} the deployed schema, and commit the files that this command changes:`,
      command: isWholeCluster(settings) ? forWholeCluster(command) : command,
    },
  ];
}
