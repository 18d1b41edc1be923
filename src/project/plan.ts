// Plans each graph that the settings name, and decides its gate.
import { isRemote, type Release } from "../engine/index.js";
import { approvalsPath, isTaken, readApprovals, type Progress } from "../io/index.js";
import {
  judgePlan,
  staleWarning,
  toPlan,
  unusedApprovals,
  withJointRoutes,
  withoutSteps,
  withSavedSteps,
  type Comparison,
  type GraphPlan,
  type PendingSwitch,
  type Plan,
  type QuerySources,
} from "../plan/index.js";
import { groupBy, SchemaError, type Diagnostic, type Source } from "../support/index.js";
import { compareGraph, proposedOf } from "./compare.js";
import type { PastRun } from "./convert/past-runs.js";
import { testAgainstData } from "./evidence.js";
import { afterMerge, onlyOne, type GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { readQueries } from "./inputs/queries.js";
import { lacksTwin } from "./inputs/schema-files.js";
import { backupsFor, knownRuns, runsOnGraph } from "./migrate/known-runs.js";
import { pendingSwitch } from "./migrate/switch-over.js";
import { newerQueryWarnings } from "./newer-ref.js";
import { editWarnings } from "./saved/edited.js";
import { readEntries, strandedFile } from "./saved/entries.js";
import { savedStepsFor } from "./saved/pending.js";
import { repeatWarnings, rollbackWarnings } from "./saved/rollback.js";
import type { Settings } from "./settings/settings.js";
import { unfinishedRebuildOf } from "./sources/unfinished-rebuild.js";

/** The queries that a plan checks: those that the merge would hold, if there is a merge. */
export function queriesOf(
  input: GraphInput,
  settings: Settings,
  release: Release,
): QuerySources | undefined {
  const graph = afterMerge(input);
  return graph.removal ? undefined : readQueries(graph, settings, release);
}

/** A user who has deleted the new graph wants to build it again. */
function switchAhead(
  { accepted }: GraphInput,
  { changes, engine }: Comparison,
  runs: readonly PastRun[],
  settings: Settings,
): PendingSwitch | undefined {
  if (runs.length === 0) return undefined;
  const pending = pendingSwitch(accepted, changes, engine.release, settings, runs);
  return pending && (isRemote(pending.to) || isTaken(pending.to)) ? pending : undefined;
}

/** The plan has no gate yet, and no approval. */
export async function planGraph(
  given: GraphInput,
  proposed: Source,
  settings: Settings,
  progress?: Progress,
): Promise<Plan> {
  const { input, comparison: compared, merged } = compareGraph(given, proposed, settings);
  const { accepted, removal, routeArguments, neighbours = [] } = input;
  const tested = settings.data
    ? await testAgainstData(compared, settings.data, progress)
    : compared;
  const { path, tree } = afterMerge(given);
  const stranded = removal ? undefined : await strandedFile(afterMerge(given), tested);
  const entries = removal ? [] : await readEntries(path, tree, tested.engine.release);
  const graph = settings.environment ?? accepted.uri;
  const { saved, warnings: ofEntries } = savedStepsFor(
    tested,
    entries,
    { path, stranded, tree, graph },
    settings,
  );
  const comparison = withSavedSteps(tested, saved);
  const runs =
    settings.source.kind === "engine" && tested.changes.length > 0 ? knownRuns(accepted) : [];
  const answer = accepted.opinion?.(proposed, comparison.engine);
  const isWarning = answer && "severity" in answer;
  const plan = toPlan(comparison, {
    uri: accepted.uri,
    unfinished: accepted.unfinished,
    removal,
    routeArguments,
    merged,
    saved,
    backups: backupsFor(comparison, runs),
    pendingSwitch: switchAhead(input, comparison, runs, settings),
    querySources: queriesOf(given, settings, comparison.engine.release),
    needsNoQueries: neighbours.some(({ queries = [] }) => queries.length > 0),
    engineVerdict: isWarning ? undefined : answer,
  });
  const warnings = [
    ...(isWarning ? [answer] : []),
    ...newerQueryWarnings(plan, settings),
    ...ofEntries,
    ...repeatWarnings(saved, runsOnGraph(accepted, runs), comparison.engine.release),
    ...((removal ?? stranded) ? [] : await editWarnings(comparison, entries, given, settings)),
    ...(removal ? [] : await rollbackWarnings(comparison, entries, runs, settings)),
  ];
  const route = unfinishedRebuildOf(accepted)
    ? withoutSteps(plan.route, "A rebuild is unfinished, so no commands are given.")
    : plan.route;
  return { ...plan, route, diagnostics: [...plan.diagnostics, ...warnings] };
}

/** Decides each plan's gate, and warns once of each approval that no graph has a use for. */
export function judgePlans(
  planned: readonly (readonly [GraphInput, Plan])[],
  settings: Settings,
): GraphPlan[] {
  const results = new Map<GraphInput, GraphPlan>();
  for (const [file, group] of groupBy(planned, ([{ path }]) => approvalsPath(path))) {
    const inputs = group.map(([input]) => afterMerge(input));
    const approvals = readApprovals(file, inputs[0]?.tree).filter(
      (approval) => !inputs.some(({ isSpent }) => isSpent?.(approval)),
    );
    const plans = group.map(([{ id, undeployed }, plan]) =>
      judgePlan({ id, plan }, settings.policy, [
        ...(undeployed?.(plan.engine.release) ?? []),
        ...approvals,
      ]),
    );
    // Another environment, or a graph of the same file that is not planned, may still need one.
    const isPartial = settings.environments.size > 0 || lacksTwin(inputs);
    const stale = (isPartial ? [] : unusedApprovals(plans, approvals)).map((approval) =>
      staleWarning(approval, file),
    );
    group.forEach(([input], index) => {
      const { id, plan } = plans[index] as GraphPlan;
      const diagnostics = [...plan.diagnostics, ...(index === 0 ? stale : [])];
      results.set(input, { id, plan: { ...plan, diagnostics } });
    });
  }
  return planned.flatMap(([input]) => results.get(input) ?? []);
}

/** An invalid schema stops the run, with the errors of all graphs. */
export async function planInputs(
  inputs: readonly GraphInput[],
  settings: Settings,
  progress?: Progress,
): Promise<GraphPlan[]> {
  const planned: [GraphInput, Plan][] = [];
  const faults: Diagnostic[][] = [];
  if (settings.data) onlyOne(inputs, "--data");
  for (const input of inputs) {
    try {
      planned.push([input, await planGraph(input, proposedOf(input), settings, progress)]);
    } catch (thrown) {
      if (!(thrown instanceof SchemaError)) throw thrown;
      faults.push(thrown.diagnostics);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults.flat());
  return judgePlans(planned, settings);
}

export const loadPlans = async (settings: Settings, progress?: Progress): Promise<GraphPlan[]> =>
  withJointRoutes(await planInputs(await loadInputs(settings), settings, progress));
