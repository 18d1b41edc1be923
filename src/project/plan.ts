// Plans each graph that the options name.
import { approvalsPath, readApprovals, readFrom, type Progress } from "../io/index.js";
import {
  compare,
  staleWarning,
  toPlan,
  unusedApprovals,
  withApprovals,
  withPolicy,
  type Comparison,
  type Engine,
  type GraphPlan,
  type Plan,
} from "../plan/index.js";
import { groupBy, SchemaError, type Diagnostic, type Source } from "../support/index.js";
import { testAgainstData } from "./evidence.js";
import { onlyOne, type GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { readQueries } from "./inputs/queries.js";
import { engineFor } from "./inputs/release.js";
import { snapshotToApplyFirst } from "./lagging.js";
import { newerRefWarnings } from "./newer-ref.js";
import { hasEnvironments, type PlanOptions } from "./options.js";

function compareWithAccepted(
  input: GraphInput,
  proposed: Source,
  engine: Engine,
  options: PlanOptions,
): Comparison {
  const { source } = input.accepted;
  try {
    return compare(source, proposed, engine);
  } catch (thrown) {
    if (!(thrown instanceof SchemaError)) throw thrown;
    const hint = thrown.diagnostics.find(({ code }) => code === "invalid-hint");
    const first = hint ?? thrown.diagnostics.find(({ file }) => file === source.name);
    const remedy = hint
      ? snapshotToApplyFirst(input, engine.release, options)
      : input.accepted.remedy;
    if (remedy === undefined) throw thrown;
    throw new SchemaError(
      thrown.diagnostics.map((one) =>
        one === first ? { ...one, message: `${one.message} ${remedy}` } : one,
      ),
    );
  }
}

export function compareGraph(
  input: GraphInput,
  proposed: Source,
  options: PlanOptions,
): Comparison {
  const { accepted, removal } = input;
  const { engine, warnings: doubts } = engineFor(accepted, options);
  let comparison = compareWithAccepted(input, proposed, engine, options);
  if (removal) {
    const whole = compare(accepted.source, { ...proposed, text: "" }, engine);
    // The graph goes whole, so there is no dropped interface for the engine to refuse.
    const changes = whole.changes.filter(({ rule }) => rule !== "interface-dropped");
    comparison = { ...whole, changes, diagnostics: comparison.diagnostics };
  }
  const warnings = [
    ...(accepted.warnings ?? []),
    ...doubts,
    ...newerRefWarnings(input, comparison),
  ];
  return { ...comparison, diagnostics: [...warnings, ...comparison.diagnostics] };
}

export const proposedOf = ({ path, removal, tree }: GraphInput): Source =>
  removal && removal.kind !== "storage" ? { name: path, text: "" } : readFrom(tree, path);

export async function planGraph(
  input: GraphInput,
  proposed: Source,
  options: PlanOptions,
  progress?: Progress,
): Promise<Plan> {
  const { accepted, removal, routeArguments } = input;
  let comparison = compareGraph(input, proposed, options);
  if (options.data) comparison = await testAgainstData(comparison, options.data, progress);
  const { rules } = options.settings ?? {};
  if (rules) comparison = { ...comparison, changes: withPolicy(comparison.changes, rules) };
  const querySources = removal ? undefined : readQueries(input, options, comparison.engine.release);
  const graph = {
    uri: accepted.uri,
    unfinished: accepted.unfinished,
    removal,
    routeArguments,
    querySources,
  };
  const answer = accepted.opinion?.(proposed, comparison.engine);
  if (!answer || !("severity" in answer))
    return toPlan(comparison, { ...graph, engineVerdict: answer });
  return toPlan({ ...comparison, diagnostics: [...comparison.diagnostics, answer] }, graph);
}

/** Marks the approved changes, and warns once of each approval that no graph has a use for. */
export function approvePlans(
  planned: readonly (readonly [GraphInput, Plan])[],
  options: PlanOptions,
): GraphPlan[] {
  const results = new Map<GraphInput, GraphPlan>();
  for (const [file, group] of groupBy(planned, ([{ path }]) => approvalsPath(path))) {
    const inputs = group.map(([input]) => input);
    const approvals = readApprovals(file, inputs[0]?.tree).filter(
      (approval) => !inputs.some(({ isSpent }) => isSpent?.(approval)),
    );
    const plans = group.map(([{ id }, plan]) => withApprovals({ id, plan }, approvals));
    // Another environment may still need one.
    const stale = (hasEnvironments(options) ? [] : unusedApprovals(plans, approvals)).map(
      (approval) => staleWarning(approval, file),
    );
    plans.forEach(({ id, plan }, index) => {
      const diagnostics = [...plan.diagnostics, ...(index === 0 ? stale : [])];
      results.set(inputs[index] as GraphInput, { id, plan: { ...plan, diagnostics } });
    });
  }
  return planned.flatMap(([input]) => results.get(input) ?? []);
}

/** An invalid schema stops the run, with the errors of all graphs. */
export async function planInputs(
  inputs: readonly GraphInput[],
  options: PlanOptions,
  progress?: Progress,
): Promise<GraphPlan[]> {
  const planned: [GraphInput, Plan][] = [];
  const faults: Diagnostic[][] = [];
  if (options.data) onlyOne(inputs, "--data");
  for (const input of inputs) {
    try {
      planned.push([input, await planGraph(input, proposedOf(input), options, progress)]);
    } catch (thrown) {
      if (!(thrown instanceof SchemaError)) throw thrown;
      faults.push(thrown.diagnostics);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults.flat());
  return approvePlans(planned, options);
}

export const loadPlans = async (options: PlanOptions, progress?: Progress): Promise<GraphPlan[]> =>
  planInputs(await loadInputs(options), options, progress);
