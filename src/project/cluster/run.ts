// Migrates the graphs of a cluster, or of a rehearsal's copy of one. Every graph is planned, shown and
// checked before any is written to.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { hasDeployments, type ResourceChange } from "../../engine/index.js";
import { gateOf, withJointRoutes, type Plan } from "../../plan/index.js";
import {
  nothingToDo,
  type ClusterFacts,
  type ClusterSummary,
  type MigrationSummary,
} from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { WORK_FILES } from "../convert/work-files.js";
import { onlyOne } from "../inputs/graph-input.js";
import { assess, assessCopy, type Assessment } from "../migrate/assess.js";
import { checkBranches, failedGate, refuseUnrunnable, untriedWarnings } from "../migrate/check.js";
import { untriedVersion } from "../migrate/engine.js";
import { afterViolations } from "../migrate/next.js";
import type { MigrationOutcome, Obstacle } from "../migrate/options.js";
import type { StartedRun } from "../migrate/outcome.js";
import { prepare, type PreparedRun } from "../migrate/prepare.js";
import { SPARE_COMMITS, writesSince } from "../migrate/progress.js";
import { oldGraphWritten } from "../migrate/refusals.js";
import { rehearseFirst } from "../migrate/rehearse-first.js";
import { elsewhereStep, retryStep } from "../migrate/remedies.js";
import { checkRestoreSource } from "../migrate/restore-source.js";
import { survey, type Subject } from "../migrate/survey.js";
import { planInputs } from "../plan.js";
import type { ClusterContext, ClusterControl } from "./control.js";
import type { Member } from "./members.js";
import {
  destinationIn,
  isRebuilt,
  mayHoldGraphs,
  readNewRoot,
  refuseTakenRoot,
  switchOverTo,
} from "./new-root.js";
import { refuseBrokenQueries, refuseHeld, requireActor } from "./refusals.js";
import { refuseOtherSteps } from "./shared-steps.js";

export interface ClusterRun {
  readonly context: ClusterContext;
  readonly control: ClusterControl;
  /** The new storage root. It is set only for a rebuild. */
  readonly newRoot: ClusterControl | undefined;
  readonly members: readonly Member[];
  /** Every change that the engine's plan lists. */
  readonly changes: readonly ResourceChange[];
  readonly facts: ClusterFacts;
}

export function subjectOf(
  { id, input, identity, work, branches }: Member,
  { context, control, newRoot }: ClusterRun,
): Subject {
  const own = control.site(id);
  const site = newRoot
    ? { ...own, destination: () => destinationIn(newRoot, id, control.cluster) }
    : own;
  return { input, site, release: context.engine.release, identity, work, branches };
}

/** A graph that the cluster does not have yet has only a plan. */
interface Assessed extends Pick<Assessment, "plan" | "stopped"> {
  readonly member: Member;
  readonly assessment?: Assessment;
}

async function assessMember(member: Member, run: ClusterRun): Promise<Assessed> {
  const { input, options, listener, live, proposed, isPicked } = member;
  if (!live) {
    const { plan } = onlyOne(await planInputs([input], options.settings), "A migration");
    listener.diagnose(plan.diagnostics);
    refuseUnrunnable(plan);
    const gate = options.rehearse ? undefined : failedGate(plan);
    return { member, plan, stopped: gate && { ...plan, gate } };
  }
  const subject = subjectOf(member, run);
  const isCopy = !isPicked || options.abandon;
  if (!isCopy && !options.rehearse) checkRestoreSource(subject, options, listener.warn);
  const surveyed = await survey(subject, isPicked ? proposed : live, options);
  const assessment = isCopy
    ? assessCopy(subject, surveyed)
    : await assess(subject, surveyed, listener);
  return { member, assessment, plan: assessment.plan, stopped: assessment.stopped };
}

/** Marks a plan as passed. Its own gate has the team's conditions, which are stricter than a migration's. */
const asPassed = (plan: Plan): Plan => ({ ...plan, gate: gateOf({ ...plan, changes: [] }, []) });

interface Step extends Assessed {
  readonly prepared: PreparedRun | { readonly summary: MigrationSummary };
}

async function prepareMember(assessed: Assessed): Promise<Step> {
  const { member, assessment, plan } = assessed;
  if (assessment) return { ...assessed, prepared: await prepare(assessment, member.listener) };
  const isRehearsal = member.options.rehearse === true;
  const facts = { plan, isRehearsal, work: member.work, kind: "apply", branches: [] } as const;
  const summary = nothingToDo(facts, `The graph ${member.id} is new, and has no rows.`);
  return {
    ...assessed,
    prepared: { summary: { ...summary, outcome: isRehearsal ? "rehearsed" : "migrated" } },
  };
}

/** The engine applies even an unchanged schema only while main is the one branch. */
async function checkIdleBranches({ changes, control, members }: ClusterRun): Promise<void> {
  for (const { id, live, input } of members)
    if (live && changes.some(({ kind, name }) => kind === "schema" && name === id))
      await checkBranches(control.site(id).graph, input.accepted.uri, true);
}

/** Adds the state of the cluster to the error of one step. */
function explained(
  thrown: unknown,
  done: readonly string[],
  { context: { options }, newRoot }: ClusterRun,
): unknown {
  if (!(thrown instanceof InputError) || options.rehearse) return thrown;
  const outlook = newRoot
    ? "Do not switch to the new root yet. The old root is untouched."
    : `${done.length > 0 ? `${listed(done)} ${done.length === 1 ? "is" : "are"} already migrated. ` : ""}Until the migration is finished, do not run the engine's "cluster apply", or start a server that runs it.`;
  const retry = retryStep(
    options,
    "Fix the cause, and run the same command again. It continues where it stopped:",
  );
  const remedies = thrown.remedies.length > 0 ? thrown.remedies : [retry];
  const isOnlyRetry = remedies.every(({ command }) => isDeepStrictEqual(command, retry.command));
  // A new root may be beyond repair, for example if the engine was killed while it created a graph.
  const anew =
    newRoot && isOnlyRetry
      ? [elsewhereStep(options, "Or start again in another root, and delete the unfinished one:")]
      : [];
  return new InputError(`${thrown.message} ${outlook}`, {
    location: thrown.location,
    remedies: [...remedies, ...anew],
  });
}

/** A graph that was copied first may have been written to while the others were copied. */
async function checkOldGraphs(
  steps: readonly Step[],
  started: ReadonlyMap<Step, StartedRun>,
): Promise<void> {
  for (const step of steps) {
    if (!step.assessment) continue;
    const { subject, found } = step.assessment;
    const head = started.get(step)?.exportedHead() ?? found.state.commits[0].id;
    if (writesSince(await subject.site.graph.commits(SPARE_COMMITS), head) > 0)
      throw oldGraphWritten(found.name, found.options);
  }
}

async function carryOut(
  steps: readonly Step[],
  run: ClusterRun,
  goal: () => Promise<unknown>,
): Promise<Obstacle | Map<Step, MigrationSummary>> {
  const { options, listener, engine } = run.context;
  const started = new Map<Step, StartedRun>();
  for (const step of steps) {
    if ("summary" in step.prepared) continue;
    const own = step.prepared.start();
    const violations = await own.checkRows();
    if (violations) {
      const { id, input, options: given } = step.member;
      // Data steps are given for one graph at a time.
      const picking = steps.length > 1 ? ["--graph", id] : [];
      const next = afterViolations(violations, step.prepared.preview.plan, given, picking);
      return { violations, graph: input.accepted.uri, next };
    }
    started.set(step, own);
  }
  const version = options.rehearse ? undefined : untriedVersion(engine.detection);
  if (version !== undefined && !isUnderWay(steps) && !options.abandon) {
    listener.step(`Rehearse on a copy, because the planner does not know engine ${version}.`);
    await rehearseFirst(options, version, join(steps[0]?.member.work ?? "", WORK_FILES.trial));
  }

  const summaries = new Map<Step, MigrationSummary>();
  try {
    for (const [step, own] of started) summaries.set(step, await own.write());
    if (run.newRoot) await checkOldGraphs(steps, started);
    listener.step("Apply the cluster's folder, with all its stored queries and policies.");
    await goal();
    return summaries;
  } catch (thrown) {
    throw explained(
      thrown,
      Array.from(summaries.keys(), ({ member }) => member.id),
      run,
    );
  }
}

const isUnderWay = (steps: readonly Step[]): boolean =>
  steps.some(({ prepared }) => "preview" in prepared && prepared.preview.resumed !== undefined);

export async function runCluster(run: ClusterRun): Promise<MigrationOutcome<ClusterSummary>> {
  const { context, control, newRoot, facts } = run;
  const { options, listener, engine } = context;
  const { abandon, rehearse } = options;
  const members = run.members.filter(({ isPicked, live }) =>
    live ? isPicked || newRoot : isPicked && !abandon,
  );
  const assessed: Assessed[] = [];
  for (const member of members) assessed.push(await assessMember(member, run));
  if (assessed.some(({ stopped }) => stopped))
    return {
      stopped: withJointRoutes(
        assessed.map(({ member: { id }, plan, stopped }) => ({
          id,
          plan: stopped ?? asPassed(plan),
        })),
      ),
    };
  for (const { member, plan } of assessed) refuseBrokenQueries(member.id, plan);
  const assessments = assessed.flatMap(({ assessment }) => assessment ?? []);
  if (!abandon && !rehearse) {
    refuseOtherSteps(assessments);
    await control.validate();
  }

  const goal = new Map(
    members.flatMap(({ id, isPicked, proposed }) => (isPicked && !abandon ? [[id, proposed]] : [])),
  );
  if (newRoot) {
    await refuseTakenRoot(newRoot, assessments, goal, context);
    if (mayHoldGraphs(newRoot)) await newRoot.settle();
    await readNewRoot(newRoot, members, context);
  }
  const steps: Step[] = [];
  for (const one of assessed) steps.push(await prepareMember(one));

  const written = newRoot ?? control;
  const runs = steps.flatMap(({ member: { id }, prepared }) =>
    "preview" in prepared ? { id, preview: prepared.preview } : [],
  );
  const isIdle =
    runs.length === 0 &&
    (newRoot ? await isRebuilt(newRoot, goal, context) : facts.changes.length === 0);
  let summaries = new Map<Step, MigrationSummary>();
  if (!isIdle) {
    requireActor(written.cluster, context);
    // The status of a root that has no state yet is an error in the later releases.
    const hasStatus =
      written.standing.size > 0 || (!hasDeployments(engine.release) && mayHoldGraphs(written));
    if (hasStatus) await refuseHeld(written, context);
    if (!newRoot) await checkIdleBranches(run);
    const version = rehearse ? undefined : untriedVersion(engine.detection);
    untriedWarnings(version, isUnderWay(steps)).forEach(listener.warn);
    await listener.confirm({
      ...facts,
      plans: steps.map(({ member: { id }, plan }) => ({ id, plan })),
      runs,
    });
    const outcome = await carryOut(steps, run, () => written.apply(goal, "converge"));
    if (!(outcome instanceof Map)) return outcome;
    summaries = outcome;
  }
  const graphs = steps.flatMap((step) => {
    const summary = "summary" in step.prepared ? step.prepared.summary : summaries.get(step);
    const { id, isPicked } = step.member;
    return summary ? { id, summary: { ...summary, isOnlyCopied: !isPicked } } : [];
  });
  const switchOver =
    facts.to === undefined || rehearse ? undefined : switchOverTo(facts.to, assessments, context);
  const done = abandon ? "abandoned" : rehearse ? "rehearsed" : "migrated";
  return { summary: { ...facts, outcome: isIdle ? "nothing-to-do" : done, graphs, switchOver } };
}
