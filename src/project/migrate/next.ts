// What to run after a rehearsal, and after a migration.
import { asPath } from "../../engine/index.js";
import { newestSnapshot, snapshotFolder } from "../../io/index.js";
import {
  forWholeCluster,
  needsRowsChanged,
  nextCommand,
  stepFlags,
  type Plan,
} from "../../plan/index.js";
import {
  dropSteps,
  isByHand,
  migrationApprovalSteps,
  renameSteps,
  transformStep,
  withReplacements,
  type LocatedViolation,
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

function realRunStep(options: MigrateOptions, real: RealRun, lead: string): NextStep {
  const { subject, to, needsActor, isSaved, without = [] } = real;
  const when = options.settings.environments.size > 0 ? " once the change is merged" : "";
  const actor = needsActor ? `, with your name in place of ${PLACEHOLDERS.ACTOR}` : "";
  return {
    sentence: `${lead} the real ${subject}${when}${actor}:`,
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
  const backup = restore === undefined && plans.length === 1 ? plans[0]?.backups?.[0] : undefined;
  const restoring = backup
    ? [
        {
          sentence:
            "An earlier migration dropped values that this plan adds back. To restore them, rehearse with its export:",
          command: again(options, ["--restore", backup.file], ["--save"]),
        },
      ]
    : [];
  const lead = backup
    ? "Or, to leave them empty, migrate"
    : approvals[0]
      ? "Then migrate"
      : "Migrate";
  return [...approvals, ...restoring, realRunStep(options, real, lead)];
}

/** A cluster's graph that is named by its schema file alone can only be rehearsed. */
export function withItsCluster(plan: Plan, options: MigrateOptions): NextStep[] {
  const { location } = plan.routeArguments;
  const isRemedy = location.kind === "cluster" && options.settings.subject.config === undefined;
  if (!isRemedy || isByHand(plan)) return [];
  const config = ["--config", location.config ?? PLACEHOLDERS.CLUSTER];
  return [
    withReplacements(
      "This graph is migrated with its cluster. Make sure that its schema file in cluster.yaml has your edit, and rehearse that.",
      again(options, [...config, "--rehearse"], ["--schema", "--yes"]),
    ),
  ];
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

/** Leads to the data step that makes these rows fit: the plan's own flags, and failing those a transform. */
export function afterViolations(
  violations: readonly LocatedViolation[],
  plan: Plan,
  options: MigrateOptions,
  picking: readonly string[] = [],
): NextStep | undefined {
  const transform =
    options.transform ??
    plan.saved?.pending?.steps.findLast(({ option }) => option[0] === "--transform")?.option[1];
  if (transform !== undefined)
    return {
      sentence: `Correct ${transform} or the data steps, and try again:`,
      command: again(options),
    };
  const flags = plan.route.needs?.options.flat() ?? [];
  if (flags.length > 0 && stepFlags(options).length === 0)
    return withReplacements(
      "Try again with the data steps that the plan asks for.",
      again(options, [...picking, ...flags]),
    );
  const types = new Set(violations.map(({ entity }) => entity.replace(/\..*/, "")));
  const [first, ...rest] = plan.changes.filter(
    (change) => needsRowsChanged(change) && types.has(change.entity.replace(/\..*/, "")),
  );
  return first && transformStep(plan, first, [first, ...rest]);
}
