import { approvalsPath, readApprovals, readSource, type Progress } from "../io/index.js";
import {
  compare,
  toPlan,
  withApprovals,
  type Comparison,
  type GraphPlan,
  type Plan,
} from "../plan/index.js";
import { SchemaError, type Diagnostic, type Source } from "../support/index.js";
import { testAgainstData } from "./evidence.js";
import { onlyOne, type GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import type { PlanOptions } from "./options.js";

export function compareGraph(
  { accepted, removed }: GraphInput,
  proposed: Source,
  { engine, allowDataLoss }: PlanOptions,
): Comparison {
  const comparison = compare(accepted.source, proposed, { release: engine, allowDataLoss });
  return {
    ...comparison,
    // The engine deletes a removed graph whole, so it has no dropped interface to refuse.
    changes: removed
      ? comparison.changes.filter(({ rule }) => rule !== "interface-dropped")
      : comparison.changes,
    diagnostics: [...(accepted.warnings ?? []), ...comparison.diagnostics],
  };
}

export const proposedOf = ({ path, removed }: GraphInput): Source =>
  removed ? { name: path, text: "" } : readSource(path);

export async function planGraph(
  input: GraphInput,
  proposed: Source,
  options: PlanOptions,
  progress?: Progress,
): Promise<Plan> {
  let comparison = compareGraph(input, proposed, options);
  if (options.data !== undefined)
    comparison = await testAgainstData(comparison, options.data, progress);
  return toPlan(comparison, {
    uri: input.accepted.uri,
    removed: input.removed,
    routeArguments: input.routeArguments,
  });
}

export function approved(plan: Plan, input: GraphInput): Plan {
  const file = approvalsPath(input.path);
  return withApprovals(plan, readApprovals(file), file);
}

/** One plan for each graph. An invalid schema stops the run, with the errors of all graphs. */
export async function loadPlans(options: PlanOptions, progress?: Progress): Promise<GraphPlan[]> {
  const plans: GraphPlan[] = [];
  const faults: Diagnostic[][] = [];
  const inputs = await loadInputs(options);
  if (options.data !== undefined) onlyOne(inputs, "--data");
  for (const input of inputs) {
    try {
      const plan = await planGraph(input, proposedOf(input), options, progress);
      plans.push({ id: input.id, plan: approved(plan, input) });
    } catch (thrown) {
      if (!(thrown instanceof SchemaError)) throw thrown;
      faults.push(thrown.diagnostics);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults.flat());
  return plans;
}
