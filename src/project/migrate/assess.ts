// Plans the migration of one graph from its current state, and checks the plan against the gate. It writes
// nothing.
import {
  asUnfinished,
  migrationOf,
  NO_DATA_STEPS,
  stepFlags,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import { dataArguments, withoutDataSteps } from "../convert/options.js";
import { dataStepsOf } from "../convert/steps.js";
import { onlyOne } from "../inputs/graph-input.js";
import { planInputs } from "../plan.js";
import { stepsToRun } from "../saved/with-flags.js";
import { planOfNoChange } from "./abandon.js";
import { failedGate, idleDataOptions, refuseUnrunnable } from "./check.js";
import { refusalOfCommand } from "./decide.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import { refusalError } from "./refusals.js";
import { unindexedWarning } from "./remedies.js";
import { owesOptimize, type Subject, type Survey } from "./survey.js";
import { fingerprintOf } from "./work.js";

export interface Assessment {
  readonly subject: Subject;
  readonly found: Survey;
  readonly plan: Plan;
  /** The complete migration, including any part that the graph has already had. */
  readonly whole: Migration;
  /** The plan as the gate saw it, if the gate stops the migration. */
  readonly stopped?: Plan;
}

/** The graph may be half migrated, so the plan starts from the schema that it had before. */
async function planFrom(
  { input, site }: Subject,
  { state, progress, options }: Survey,
): Promise<Plan> {
  const accepted = {
    ...input.accepted,
    source: { ...state.schema, text: progress?.accepted ?? state.schema.text },
    olderGraph: state.olderGraph ?? progress?.olderGraph,
    opinion: progress || state.isStuck ? undefined : site.opinion?.(state.schema),
  };
  return onlyOne(await planInputs([{ ...input, accepted }], options.settings), "A migration").plan;
}

/** `options` must be the result of `stepsToRun`. */
export const migrationFor = (plan: Plan, options: MigrateOptions): Migration =>
  migrationOf(
    plan,
    plan.changes.length > 0 || options.restore ? dataStepsOf(plan, options) : NO_DATA_STEPS,
    options,
  );

export async function assess(
  subject: Subject,
  surveyed: Survey,
  listener: MigrationListener,
): Promise<Assessment> {
  const { name, progress, entries, isProposed, options } = surveyed;
  const refusal = refusalOfCommand(
    { ...surveyed, ...options, newest: surveyed.newestInPlace },
    !isProposed && stepFlags(options).length + entries.length > 0,
  );
  if (refusal) throw refusalError(refusal, surveyed);
  if (owesOptimize(surveyed)) listener.warn(unindexedWarning(subject.input, subject.release));

  const plan = await planFrom(subject, surveyed);
  const found = { ...surveyed, options: stepsToRun(plan, options) };
  listener.diagnose(plan.diagnostics);
  if (plan.changes.length === 0) idleDataOptions(options).forEach(listener.warn);
  const whole = migrationFor(plan, found.options);
  if (whole.kind !== "none") refuseUnrunnable(plan);
  const gate = options.rehearse ? undefined : failedGate(plan, found);
  const assessment = { subject, found, plan, whole };
  if (!gate) return assessment;
  if (!progress) return { ...assessment, stopped: { ...plan, gate } };
  listener.warn(
    `The migration of ${name} stays unfinished until the gate passes. Then run this command again.`,
  );
  const { made: loadsMade, loads } = progress;
  const unfinished = { loadsMade, loads, options: dataArguments(options) };
  return { ...assessment, stopped: asUnfinished({ ...plan, gate }, unfinished) };
}

/**
 * Plans a copy of the graph with its current schema and without the mark. The migration of a stuck graph is
 * abandoned this way.
 */
export function assessCopy(subject: Subject, surveyed: Survey): Assessment {
  const plan = planOfNoChange(subject, surveyed);
  const fingerprint = fingerprintOf(surveyed.state.schema, withoutDataSteps(surveyed.options));
  return {
    subject,
    found: { ...surveyed, entries: [], fingerprint },
    plan,
    whole: migrationOf(plan, NO_DATA_STEPS, { rebuild: true }),
  };
}
