import type { PlanOptions } from "../options.js";
import { loadPlans } from "../planning/plans.js";
import { applyGate, printPlans } from "../planning/present.js";

export async function run(options: PlanOptions, [graph]: string[]): Promise<number> {
  const plans = await loadPlans(options, graph);
  await printPlans(plans, options);
  return applyGate(plans, options);
}
