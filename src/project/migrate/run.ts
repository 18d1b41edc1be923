// Migrates one graph, or a rehearsal's copy of one: it decides, checks, asks, and executes.
import { EMBED_PROVIDER, type Release } from "../../engine/index.js";
import { EngineFailure, makePrivate, type RowState } from "../../io/index.js";
import {
  compare,
  migrationOf,
  NO_DATA_STEPS,
  schemaAtBackfill,
  toPlan,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import type { MigrationFacts, MigrationSummary } from "../../report/index.js";
import { InputError, listed, type Source } from "../../support/index.js";
import { dataArguments, dataStepsOf } from "../convert/run.js";
import { warningsBefore } from "../convert/warnings.js";
import { onlyOne, type GraphInput } from "../inputs/graph-input.js";
import { planInputs, proposedOf } from "../plan.js";
import { abandon } from "./abandon.js";
import {
  checkBranches,
  checkPlaces,
  destinationOf,
  failedGate,
  idleOptions,
  refuseUnrunnable,
} from "./check.js";
import { decide, isSameMigration, type Decision } from "./decide.js";
import { execute } from "./execute.js";
import { upgradedRun } from "./first-journal.js";
import { beginRun, type Job } from "./job.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import {
  hasWritten,
  journalledProgress,
  markedProgress,
  observe,
  rebuiltProgress,
} from "./progress.js";
import { prove, schemaDifference } from "./prove.js";
import {
  describeLoads,
  destinationLost,
  refusalError,
  stuck,
  type Circumstances,
} from "./refusals.js";
import { abandonStep, rebuildStep, retryStep } from "./remedies.js";
import { identityOf, type Destination, type Site } from "./site.js";
import {
  fingerprintOf,
  isOwnFolder,
  openRun,
  removeConvertedRows,
  runsIn,
  WORK_FILES,
  type PastRun,
  type Run,
} from "./work.js";

export interface Subject {
  /** Its accepted schema is read again from the graph. */
  readonly input: GraphInput;
  readonly site: Site;
  readonly release: Release;
  /** The graph's real path, or its address. */
  readonly identity: string;
  readonly work: string;
  /** The branches that a rehearsal has deleted from its copy. */
  readonly branches?: readonly string[];
}

/** The graph and the work folder, as a run finds them. */
interface Survey extends Circumstances {
  readonly runs: readonly PastRun[];
  readonly newestInPlace: PastRun | undefined;
  readonly isProposed: boolean;
}

async function survey(
  subject: Subject,
  proposed: Source,
  options: MigrateOptions,
): Promise<Survey> {
  const { input, site, release, identity, work } = subject;
  const name = input.accepted.uri;
  const fingerprint = fingerprintOf(proposed, options);
  const state = await observe(site, name);
  const isProposed = schemaDifference(state.schema.text, proposed, release) === undefined;
  const all = [
    ...runsIn(work),
    ...upgradedRun({ graph: name, identity, proposed, release }, options),
  ];
  const runs = all.filter(({ journal }) => journal.graph === identity);
  const newestInPlace = runs.find(({ journal }) => journal.to === undefined);
  // The mark names its runs, so they are found even if the graph has moved.
  const found = state.mark
    ? markedProgress(state, state.mark, all, isProposed)
    : await journalledProgress(site.graph, state, newestInPlace, release);
  // With no mark and no load to make, a migration that the graph has moved on from holds nothing up.
  const isBinding = state.mark !== undefined || (newestInPlace?.journal.isUpgraded && found?.loads);
  const isCurrent = found && isProposed && isSameMigration(found.fingerprint, fingerprint);
  const progress = isBinding || isCurrent ? found : undefined;
  return { name, options, fingerprint, state, progress, runs, newestInPlace, isProposed };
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
    opinion: progress || state.isStuck ? undefined : site.opinion,
  };
  return onlyOne(await planInputs([{ ...input, accepted }], options), "A migration").plan;
}

/** For a plan with no changes. */
export function idleDataOptions(options: MigrateOptions): string[] {
  const names = new Set(dataArguments(options).filter((_, index) => index % 2 === 0));
  const warning = `${listed([...names])} ${names.size > 1 ? "have" : "has"} no effect here: the graph already has the proposed schema, and data steps run only together with a change.`;
  return names.size > 0 ? [warning] : [];
}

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
      `A migration of ${name} is unfinished, and someone has applied another schema since it began. No row is converted yet.`,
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

/** Adds what a failure means for the graph, and how to go on. */
function withOutlook(thrown: InputError, job: Job): InputError {
  const { name, options, run, progress, destination } = job;
  if (/schema apply is (already )?in progress/.test(thrown.message) && !destination)
    return stuck(name, options);
  if (thrown.remedies.length > 0 || options.rehearse) return thrown;
  const journal = run.journal();
  const hasBegun = journal.actions.some(({ state }) => state === "begun");
  if (!progress && !hasBegun && !hasWritten(journal))
    return new InputError(`${thrown.message} No graph was written to.`, {
      location: thrown.location,
    });
  const mayRebuild = thrown instanceof EngineFailure && !destination;
  return new InputError(
    `${thrown.message} The migration is unfinished. Do not apply the schema by hand.`,
    {
      location: thrown.location,
      remedies: [
        retryStep(
          options,
          "Fix the cause, and run the same command again. It goes on from here, and converts no row twice:",
        ),
        ...(mayRebuild
          ? [
              rebuildStep(
                options,
                name,
                "If it keeps failing, finish the migration in a new graph:",
              ),
            ]
          : []),
      ],
    },
  );
}

async function executeJob(job: Job, facts: MigrationFacts): Promise<MigrationOutcome> {
  const { run, destination, state } = job;
  try {
    const outcome = await execute(job);
    if ("violations" in outcome) {
      run.record({ state: "abandoned" });
      return outcome;
    }
    run.record({ state: "finished" });
    destination?.dropClaim();
    removeConvertedRows(run);
    const { actions, proof, laterExport } = outcome;
    const earlier = state.mark?.place;
    const remarks = [
      ...(laterExport ? [`${laterExport} is an export of the graph just before this run.`] : []),
      ...(earlier && run.journal().rows === "loaded"
        ? [
            `The export from before the rows were converted is in ${earlier.folder} on ${earlier.host}.`,
          ]
        : []),
    ];
    const summary: MigrationSummary = {
      ...facts,
      ...proof,
      outcome: facts.isRehearsal ? "rehearsed" : "migrated",
      work: run.folder,
      counts: run.journal().expected?.counts,
      backup: run.has(WORK_FILES.export) ? run.path(WORK_FILES.export) : laterExport,
      actions,
      remarks,
    };
    return { summary };
  } catch (thrown) {
    // A transform's imports are in no fingerprint, so a failure before any write leaves nothing to reuse.
    const { actions } = run.journal();
    const isPreparing = actions.some(
      ({ action, state: done }) => ["convert", "embed"].includes(action) && !done,
    );
    if (isPreparing) run.record({ state: "abandoned" });
    throw thrown instanceof InputError ? withOutlook(thrown, job) : thrown;
  }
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

function resumeRun({ folder, journal }: PastRun): Run {
  if (journal.isUpgraded && isOwnFolder(folder, journal)) makePrivate(folder);
  const run = openRun(folder, journal);
  run.record({});
  return run;
}

export async function runMigration(
  subject: Subject,
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { input, site, release, identity, work } = subject;
  checkPlaces(identity, work, options.to);
  const found = await survey(subject, proposedOf(input), options);
  const { name, fingerprint, state, progress, isProposed } = found;
  if (options.abandon && !options.rebuild) {
    const plan = toPlan(compare(state.schema, state.schema, { release }), {
      uri: name,
      routeArguments: input.routeArguments,
    });
    return {
      summary: await abandon(found, { plan, work, newest: found.newestInPlace }, site, listener),
    };
  }
  if (progress && !options.abandon && !isSameMigration(progress.fingerprint, fingerprint))
    throw refusalError("changed", found);

  const plan = await planFrom(subject, found);
  listener.diagnose(plan.diagnostics);
  // With no change, data steps must not run, since the graph may have had them already.
  if (plan.changes.length === 0) idleDataOptions(options).forEach(listener.warn);
  const whole = migrationOf(
    plan,
    plan.changes.length > 0 ? dataStepsOf(plan, options) : NO_DATA_STEPS,
    options,
  );
  const isRehearsal = options.rehearse === true;
  const gate = isRehearsal ? undefined : failedGate(plan, state, progress, options);
  if (whole.kind !== "none") refuseUnrunnable(plan);
  if (gate && progress)
    listener.warn(`The migration of ${name} stays unfinished until the gate passes.`);
  if (gate) return { gate, plan };

  const to = whole.kind === "rebuild" ? destinationOf(whole, options) : undefined;
  const destination = to === undefined ? undefined : site.destination(to);
  const place = to === undefined ? undefined : identityOf(to);
  const newest = found.runs.find(
    ({ journal }) => journal.to === place && journal.state !== "abandoned",
  );
  const rebuilt = destination && (await rebuiltProgress(destination, newest, release));
  const { force = false, abandon: isAbandoned = false } = options;
  const decision = decide({
    kind: whole.kind,
    fingerprint,
    force,
    abandon: isAbandoned,
    state,
    progress,
    newest,
    rebuilt,
  });
  const facts = { plan, isRehearsal, work, to, kind: whole.kind, branches: [] };
  const idle = (headline: string): MigrationOutcome => ({
    summary: { ...facts, outcome: "nothing-to-do", headline, actions: [] },
  });
  if (decision.verdict === "refuse") throw refusalError(decision.refusal, found);
  if (decision.verdict === "nothing")
    return idle(`${name} has the proposed schema, so there is nothing to migrate.`);
  if (decision.verdict === "finished") {
    if (destination) await confirmFinished(decision, destination, plan, found);
    destination?.dropClaim();
    return idle(`This migration is finished: its result is ${to ?? ""}.`);
  }

  const rows = decision.verdict === "begin" ? decision.rows : decision.run.journal.rows;
  const isConverted = decision.verdict === "resume" && decision.run.journal.expected !== undefined;
  const migration = isConverted && !destination ? whole : migrationFrom(rows, whole, found);
  [...idleOptions(whole, options, progress), ...warningsBefore(plan, options)].forEach(
    listener.warn,
  );
  const branches = subject.branches ?? (await checkBranches(site.graph, !destination));
  await listener.confirm({
    ...facts,
    branches,
    migration,
    resumed: progress
      ? describeLoads(progress, state)
      : decision.verdict === "resume"
        ? ""
        : undefined,
    backsUpAll:
      options.backup !== "touched" || migration.kind === "rebuild" || migration.steps.hasTransform,
    provider: isRehearsal ? "mock" : process.env[EMBED_PROVIDER],
  });

  const run =
    decision.verdict === "resume"
      ? resumeRun(decision.run)
      : beginRun(migration, state, {
          work,
          graph: identity,
          to: place,
          fingerprint,
          rows,
          isProposed,
        });
  // A single apply is made as a whole, so another write after it leaves nothing to decide.
  const isForced = !destination && progress !== undefined && (force || progress.hasOtherWrites);
  const job = {
    name,
    migration,
    options,
    listener,
    site,
    state,
    progress,
    destination,
    run,
    isForced,
  };
  return executeJob(job, { ...facts, branches });
}
