// Migrates one graph, or a rehearsal's copy of one: it decides, checks, asks, and executes.
import { EMBED_PROVIDER } from "../../engine/index.js";
import type { RowState } from "../../io/index.js";
import {
  asUnfinished,
  compare,
  hasAction,
  migrationOf,
  NO_DATA_STEPS,
  routeTargetOf,
  schemaAtBackfill,
  stepFlags,
  withoutOptimize,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import { nothingToDo } from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { proposedOf } from "../compare.js";
import { dataArguments, withoutDataSteps } from "../convert/options.js";
import { dataStepsOf } from "../convert/steps.js";
import { warningsBefore } from "../convert/warnings.js";
import { onlyOne } from "../inputs/graph-input.js";
import { planInputs } from "../plan.js";
import { stepsToRun } from "../saved/with-flags.js";
import { abandon, abandoned, planOfNoChange } from "./abandon.js";
import {
  checkBranches,
  checkPlaces,
  destinationOf,
  failedGate,
  idleDataOptions,
  idleOptions,
  refuseUnrunnable,
  untriedWarnings,
} from "./check.js";
import { decide, refusalOfCommand, type Decision } from "./decide.js";
import { backedUpTypes } from "./export.js";
import { beginRun, resumeRun } from "./job.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { executeJob } from "./outcome.js";
import { hasBegunWriting, rebuiltProgress, type MigrationProgress } from "./progress.js";
import { prove, schemaDifference } from "./prove.js";
import { describeLoads, destinationLost, refusalError } from "./refusals.js";
import { abandonStep, unindexedWarning } from "./remedies.js";
import { realPathOf, type Destination } from "./site.js";
import { owesOptimize, survey, type Subject, type Survey } from "./survey.js";
import { switchAdvice } from "./switch-over.js";
import { fingerprintOf, openRun } from "./work.js";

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

/** `options` must be those of `stepsToRun`. */
export const migrationFor = (plan: Plan, options: MigrateOptions): Migration =>
  migrationOf(
    plan,
    plan.changes.length > 0 || options.restore ? dataStepsOf(plan, options) : NO_DATA_STEPS,
    options,
  );

/** What is left to do to rows in this state. */
function migrationFrom(rows: RowState, migration: Migration, found: Survey): Migration {
  const { schemas, engine } = migration.comparison;
  const { state, name, options } = found;
  if (migration.kind === "rebuild")
    return rows === "loaded"
      ? migrationOf(compare(state.schema, schemas.after.source, engine), NO_DATA_STEPS, {
          rebuild: true,
        })
      : migration;
  const stage = schemaAtBackfill(migration.timing, migration.comparison).source;
  if (rows === "opened" && schemaDifference(state.schema.text, stage, engine.release) !== undefined)
    throw new InputError(
      `A migration of ${name} is unfinished, and the schema that the graph has now is not the one that these data steps need. No row is converted yet.`,
      {
        remedies: [
          abandonStep(
            options,
            "Abandon the migration, and then migrate from the schema that the graph has now:",
          ),
        ],
      },
    );
  return migration;
}

/** A finished rebuild is proved again if anything was written to the new graph since. */
async function confirmFinished(
  { run: past, isWrittenTo }: Extract<Decision, { verdict: "finished" }>,
  { graph }: Destination,
  { schemas, engine }: Plan,
  { name, options }: Survey,
): Promise<void> {
  const { expected } = past.journal;
  if (!isWrittenTo || !expected) return;
  const run = openRun(past.folder, past.journal);
  const { faults } = await prove({
    graph,
    schema: schemas.after,
    release: engine.release,
    run,
    expected,
  });
  if (faults.length > 0) throw destinationLost(name, options, listed(faults));
}

/** A migration that has passed the gate, and what the run is to do about it. */
interface Course {
  readonly plan: Plan;
  readonly whole: Migration;
  readonly decision: Decision;
  /** Only for a rebuild: the path as the user gave it, and what is there. */
  readonly to: string | undefined;
  readonly destination: Destination | undefined;
}

async function courseOf(
  { site, release }: Subject,
  found: Survey,
  plan: Plan,
  whole: Migration,
): Promise<Course> {
  const { options, runs } = found;
  const to = whole.kind === "rebuild" ? destinationOf(whole, options, found.name) : undefined;
  const destination = to === undefined ? undefined : site.destination(to);
  const place = to === undefined ? undefined : realPathOf(to);
  const newest = runs.find(({ journal }) => journal.to === place && journal.state !== "abandoned");
  const rebuilt = destination && (await rebuiltProgress(destination, newest, release));
  const decision = decide({
    ...found,
    ...options,
    ...whole.steps,
    kind: whole.kind,
    newest,
    rebuilt,
  });
  return { plan, whole, decision, to, destination };
}

async function carryOut(
  { site, identity, work, branches: deleted }: Subject,
  found: Survey,
  { plan, whole, decision, to, destination }: Course,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { options, state, progress } = found;
  const isRehearsal = options.rehearse === true;
  const switchOver =
    to === undefined || isRehearsal ? undefined : switchAdvice(options.settings, to);
  const restores = options.restore;
  const facts = {
    plan,
    isRehearsal,
    work,
    to,
    switchOver,
    restores,
    kind: whole.kind,
    branches: [],
  };
  if (decision.verdict === "refuse") throw refusalError(decision.refusal, found);
  if (decision.verdict === "nothing") return { summary: nothingToDo(facts) };
  if (decision.verdict === "finished") {
    if (destination) await confirmFinished(decision, destination, plan, found);
    destination?.dropClaim();
    return {
      summary: nothingToDo(facts, `This migration is finished: its result is ${to ?? ""}.`),
    };
  }

  const earlier = decision.verdict === "resume" ? decision.run : undefined;
  const rows = decision.verdict === "begin" ? decision.rows : decision.run.journal.rows;
  const migration =
    earlier?.journal.expected && !destination ? whole : migrationFrom(rows, whole, found);
  const isUnderWay =
    progress !== undefined || (earlier !== undefined && hasBegunWriting(earlier.journal));
  const lacksIndexes =
    (destination ?? site).graph.lacksOptimize && hasAction(migration, "optimize");
  [
    ...idleOptions(whole, options, found),
    ...warningsBefore(plan, options),
    ...(lacksIndexes ? [withoutOptimize(routeTargetOf(plan))] : []),
    ...untriedWarnings(site, isUnderWay),
  ].forEach(listener.warn);
  const branches = deleted ?? (await checkBranches(site.graph, !destination));
  await listener.confirm(
    options.abandon && progress
      ? { name: found.name, loads: describeLoads(progress, state), to }
      : {
          ...facts,
          branches,
          migration,
          resumed: progress ? describeLoads(progress, state) : isUnderWay ? "" : undefined,
          backsUpAll: backedUpTypes(migration, options, rows) === undefined,
          provider: isRehearsal ? "mock" : process.env[EMBED_PROVIDER],
        },
  );

  const run = earlier
    ? resumeRun(earlier)
    : beginRun(migration, found, { work, graph: identity, to: to && realPathOf(to), rows });
  // A single apply is made as a whole, so another write after it leaves nothing to decide.
  const isForced =
    !destination && progress !== undefined && (options.force ?? progress.hasOtherWrites);
  const job = { ...found, identity, migration, listener, site, destination, run, isForced };
  return executeJob(job, { ...facts, branches });
}

/** Copies the graph under the schema that it has, without the mark. That is how a stuck graph is given up. */
async function abandonIntoCopy(
  subject: Subject,
  found: Survey,
  progress: MigrationProgress,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const plan = planOfNoChange(subject, found);
  const copying = {
    ...found,
    entries: [],
    fingerprint: fingerprintOf(found.state.schema, withoutDataSteps(found.options)),
  };
  const whole = migrationOf(plan, NO_DATA_STEPS, { rebuild: true });
  const outcome = await carryOut(
    subject,
    copying,
    await courseOf(subject, copying, plan, whole),
    listener,
  );
  return "summary" in outcome ? { summary: abandoned(outcome.summary, found, progress) } : outcome;
}

export async function runMigration(
  subject: Subject,
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { identity, work } = subject;
  // A deploy runs again with the same --to once its environment names the new graph.
  const isSwitched =
    options.to !== undefined && !options.rebuild && realPathOf(options.to) === identity;
  checkPlaces(identity, work, isSwitched ? undefined : options.to);
  const surveyed = await survey(subject, proposedOf(subject.input), options);
  const { name, state, progress, entries, isProposed } = surveyed;
  if (!isProposed) checkPlaces(identity, work, options.to);
  if (options.abandon)
    return options.rebuild && progress
      ? abandonIntoCopy(subject, surveyed, progress, listener)
      : { summary: await abandon(subject, surveyed, listener) };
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
  const gate = options.rehearse ? undefined : failedGate(plan, state, progress);
  if (!gate) return carryOut(subject, found, await courseOf(subject, found, plan, whole), listener);
  if (!progress) return { stopped: { ...plan, gate } };
  listener.warn(
    `The migration of ${name} stays unfinished until the gate passes. Then run this command again.`,
  );
  const { made: loadsMade, loads } = progress;
  const unfinished = { loadsMade, loads, options: dataArguments(options) };
  return { stopped: asUnfinished({ ...plan, gate }, unfinished) };
}
