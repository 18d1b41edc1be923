// Decides what a run does about a migration that has passed the gate, and makes its last checks.
import { join } from "node:path";
import { EMBED_PROVIDER } from "../../engine/index.js";
import type { RowState } from "../../io/index.js";
import {
  compare,
  hasAction,
  migrationOf,
  NO_DATA_STEPS,
  routeTargetOf,
  schemaAtBackfill,
  withEvidenceOf,
  withoutOptimize,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import { nothingToDo, type MigrationSummary, type RunPreview } from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { warningsBefore } from "../convert/warnings.js";
import { WORK_FILES } from "../convert/work-files.js";
import { testAgainstGraph } from "../evidence.js";
import { abandoned } from "./abandon.js";
import type { Assessment } from "./assess.js";
import { checkBranches, destinationOf, idleOptions, untriedWarnings } from "./check.js";
import { decide, type Decision } from "./decide.js";
import { backedUpTypes, exportBranches } from "./export.js";
import { beginRun, resumeRun } from "./job.js";
import type { MigrationListener } from "./options.js";
import { branchExportsOf, startJob, type StartedRun } from "./outcome.js";
import { hasBegunWriting, rebuiltProgress } from "./progress.js";
import { prove, schemaDifference } from "./prove.js";
import { describeLoads, destinationLost, refusalError } from "./refusals.js";
import { abandonStep } from "./remedies.js";
import { realPathOf, type Destination } from "./site.js";
import type { Survey } from "./survey.js";
import { switchAdvice } from "./switch-over.js";
import { openRun } from "./work.js";

/** A run that waits for the user to agree. */
export interface PreparedRun {
  readonly preview: RunPreview;
  start(): StartedRun;
}

/** The migration that remains for a graph whose rows are in this state. */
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

/** A finished rebuild is verified again if anything was written to the new graph since. */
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

/** What the run is to do. */
interface Course {
  readonly decision: Decision;
  /** The new graph's path, as the user gave it. This and `destination` are set only for a rebuild. */
  readonly to: string | undefined;
  readonly destination: Destination | undefined;
}

async function courseOf({ subject: { site, release }, found, whole }: Assessment): Promise<Course> {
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
  return { decision, to, destination };
}

/**
 * Adds row counts to the plan, for display only. The migration must not depend on them, because the real run
 * does not count rows.
 */
async function withCountedRows(
  { subject: { site, work }, plan }: Assessment,
  { progress }: MigrationListener,
): Promise<Plan> {
  const tested = await testAgainstGraph(
    plan,
    site.graph,
    join(work, WORK_FILES.evidence),
    progress,
  );
  return withEvidenceOf(plan, tested.changes);
}

/** Returns the prepared run, or a summary if nothing is left to do. */
export async function prepare(
  assessment: Assessment,
  listener: MigrationListener,
): Promise<PreparedRun | { readonly summary: MigrationSummary }> {
  const { subject, found, plan, whole } = assessment;
  const { site, identity, work, branches: deleted } = subject;
  const { decision, to, destination } = await courseOf(assessment);
  const { options, state, progress } = found;
  const isRehearsal = options.rehearse === true;
  const switchOver =
    to === undefined || isRehearsal || options.inCluster
      ? undefined
      : switchAdvice(options.settings, to);
  const restores = options.restore;
  const facts = {
    plan,
    isRehearsal,
    work,
    to,
    switchOver,
    restores,
    kind: whole.kind,
    isInCluster: options.inCluster !== undefined,
    branches: [],
  };
  if (decision.verdict === "refuse") throw refusalError(decision.refusal, found);
  if (decision.verdict === "nothing") return { summary: nothingToDo(facts) };
  if (decision.verdict === "finished") {
    if (destination) await confirmFinished(decision, destination, plan, found);
    destination?.dropClaim();
    // A write to another branch does not move the head of main, so only a new export can keep it.
    const run = openRun(decision.run.folder, decision.run.journal);
    await exportBranches({ site, run, listener, options }, { replaces: true });
    const headline = `${found.name} is already rebuilt, as ${to ?? ""}.`;
    return { summary: { ...nothingToDo(facts, headline), branchExports: branchExportsOf(run) } };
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
    ...untriedWarnings(site.untried?.version, isUnderWay),
  ].forEach(listener.warn);
  const branches = deleted ?? (await checkBranches(site.graph, found.name, !destination));
  const shown = isRehearsal ? await withCountedRows(assessment, listener) : plan;

  function start(): StartedRun {
    const run = earlier
      ? resumeRun(earlier)
      : beginRun(migration, found, { work, graph: identity, to: to && realPathOf(to), rows });
    // A single apply is atomic, so a later write by someone else does not need --force.
    const isForced =
      !destination && progress !== undefined && (options.force ?? progress.hasOtherWrites);
    const job = { ...found, identity, migration, listener, site, destination, run, isForced };
    const started = startJob(job, { ...facts, plan: shown, branches });
    if (!options.abandon || !progress) return started;
    return { ...started, write: async () => abandoned(await started.write(), found, progress) };
  }

  const preview = {
    ...facts,
    plan: shown,
    branches,
    migration,
    resumed: progress ? describeLoads(progress, state) : isUnderWay ? "" : undefined,
    backsUpAll: backedUpTypes(migration, options, rows) === undefined,
    provider: isRehearsal ? "mock" : process.env[EMBED_PROVIDER],
  };
  return { preview, start };
}
