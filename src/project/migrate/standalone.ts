// Migrates one standalone graph: decides whether to begin or to go on, asks, and runs the steps.
import { existsSync, realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { isRemote } from "../../engine/index.js";
import {
  executeEngine,
  isTaken,
  otherBranches,
  readJournal,
  readSource,
  replaceFile,
  type EngineGraph,
  type Execution,
  type Fingerprint,
  type Journal,
} from "../../io/index.js";
import { checkGate, embeddedTexts, routeTargetOf, type Plan } from "../../plan/index.js";
import { InputError, listed, quote, UsageError } from "../../support/index.js";
import { embedRunsOf, readConversion, timingOf } from "../convert/run.js";
import { onlyOne, type GraphInput } from "../inputs/graph-input.js";
import type { Listener } from "../options.js";
import { planGraph, planInputs, proposedOf } from "../plan.js";
import { localPath } from "../sources/live-graph.js";
import type { MigrateOptions, Migration, MigrationListener, MigrationOutcome } from "./options.js";
import { runSteps } from "./steps.js";
import {
  changedParts,
  checkResumable,
  clearWork,
  fingerprintOf,
  openWork,
  WORK_FILES,
  type WorkFolder,
} from "./work.js";
import { refuseExisting } from "./writes.js";

export interface LiveSubject {
  readonly input: GraphInput;
  readonly graph: EngineGraph;
  readonly folder: string;
}

/** The same for every spelling of a graph's path. */
export function graphIdentity({ accepted: { uri } }: GraphInput): string {
  return !isRemote(uri) && existsSync(localPath(uri)) ? realpathSync(localPath(uri)) : uri;
}

/** The graph may be half migrated, so the plan is made from the schema that it had. */
function planAgain(
  { input, folder }: LiveSubject,
  journal: Journal,
  options: MigrateOptions,
): Promise<Plan> {
  const source = readSource(join(folder, WORK_FILES.accepted));
  const accepted = { ...input.accepted, source, olderGraph: journal.olderGraph, open: undefined };
  return planGraph({ ...input, accepted }, proposedOf(input), options);
}

export function refuseUnrunnable(plan: Plan): void {
  const [objection] = plan.objections;
  if (objection) throw new InputError(`${objection.message} Nothing is migrated.`);
  if (!plan.readable)
    throw new InputError(
      `Engine ${plan.engine.release.name} cannot read ${plan.schemas.after.source.name} as written. See "${plan.routeArguments.program} schema check --fix".`,
    );
}

const isInside = (path: string, folder: string): boolean =>
  !relative(folder, resolve(path)).startsWith("..");

function checkPlaces(
  { input, folder }: LiveSubject,
  isRebuild: boolean,
  { to, rehearse }: MigrateOptions,
  { warn }: Listener,
): void {
  const inGraph = [folder, to].find(
    (path) => path !== undefined && !isRemote(path) && isInside(path, graphIdentity(input)),
  );
  if (!isRebuild && to !== undefined && !rehearse)
    warn("--to has no effect here: the graph is migrated in place.");
  if (isRebuild && to === undefined)
    throw new UsageError(
      "The engine refuses this plan in place, so the data must move to a new graph. Name its path with --to PATH.",
    );
  if (isRebuild && to !== undefined) refuseExisting(to);
  if (inGraph !== undefined)
    throw new UsageError(`${inGraph} is inside the graph. Choose a place beside it.`);
}

function begin(
  { folder }: LiveSubject,
  plan: Plan,
  fingerprint: Fingerprint,
  earlier: Journal | undefined,
): WorkFolder {
  clearWork(folder, earlier);
  const work = openWork(folder, {
    fingerprint,
    state: "abandoned",
    olderGraph: plan.engine.olderGraph,
    files: {},
    done: 0,
    isPending: false,
    hasWritten: false,
  });
  const accepted = work.path(WORK_FILES.accepted);
  const proposed = work.path(WORK_FILES.proposed);
  work.record({});
  replaceFile(accepted, plan.schemas.before.source.text);
  replaceFile(proposed, plan.schemas.after.source.text);
  work.record({ state: "running" }, accepted, proposed);
  return work;
}

export async function migrateStandalone(
  subject: LiveSubject,
  options: MigrateOptions,
  listener: MigrationListener,
  onStart?: Execution["onStart"],
): Promise<MigrationOutcome> {
  const { input, graph, folder } = subject;
  const fingerprint = fingerprintOf(
    graphIdentity(input),
    proposedOf(input),
    graph.release,
    options,
  );
  const earlier = readJournal(folder);
  const unfinished =
    earlier?.state === "running" || earlier?.state === "halted" ? earlier : undefined;
  if (unfinished) checkResumable(folder, unfinished, fingerprint);
  const plans = unfinished
    ? [{ id: undefined, plan: await planAgain(subject, unfinished, options) }]
    : await planInputs([input], options);
  const { plan } = onlyOne(plans, "A migration");
  const timing = timingOf(plan, options);
  const facts = { plan, isRehearsal: false, work: folder, to: timing ? undefined : options.to };
  const isRebuilt =
    earlier?.state === "finished" &&
    !timing &&
    changedParts(earlier.fingerprint, fingerprint).length === 0 &&
    (isRemote(options.to ?? "") || isTaken(localPath(options.to ?? "")));
  if (plan.route.kind === "none" || isRebuilt) return { summary: { ...facts, branches: [] } };

  if (!unfinished) {
    // The route gets round a refusal, so that is no reason to stop.
    const gate = checkGate(plans, [
      "breaking",
      ...(options.failOn ?? []).filter((name) => name !== "unsupported" && name !== "breaking"),
    ]);
    refuseUnrunnable(plan);
    if (!gate.passed && !options.rehearse) return { gate, plan };
    readConversion(plan, options);
    checkPlaces(subject, !timing, options, listener);
  }
  const branches = otherBranches(graph);
  if (timing && branches.length > 0)
    throw new InputError(
      `The engine applies a schema only while main is the one branch. Merge what you need, and delete ${listed(branches.map(quote))}.`,
    );
  const texts = embedRunsOf(plan, options).flatMap(embeddedTexts);
  await listener.confirm({
    ...facts,
    branches,
    texts,
    isStaged: timing?.when === "between",
    isResumed: unfinished !== undefined,
    provider: process.env.OMNIGRAPH_EMBED_PROVIDER,
  });

  const work = unfinished
    ? openWork(folder, unfinished)
    : begin(subject, plan, fingerprint, earlier);
  const target = {
    ...routeTargetOf(plan),
    schema: work.path(WORK_FILES.proposed),
    newPath: facts.to,
  };
  const execute: Migration["execute"] = (args, execution) =>
    executeEngine(graph.engine, args, { ...execution, onStart });
  try {
    const outcome = await runSteps({
      plan,
      options,
      graph,
      target,
      timing,
      work,
      listener,
      execute,
    });
    return "violations" in outcome
      ? outcome
      : { summary: { ...facts, branches, ...outcome, backup: work.path(WORK_FILES.export) } };
  } catch (thrown) {
    const { state, hasWritten } = work.journal();
    if (!(thrown instanceof InputError) || state !== "running") throw thrown;
    const outlook = hasWritten
      ? "The migration is unfinished: the same command goes on from here."
      : "No graph was written to.";
    throw new InputError(`${thrown.message} ${outlook}`, { location: thrown.location });
  } finally {
    // Until a graph is written to, the next run may have other options, and needs a fresh export.
    const { state, hasWritten } = work.journal();
    if (state === "running" && !hasWritten) work.record({ state: "abandoned" });
  }
}
