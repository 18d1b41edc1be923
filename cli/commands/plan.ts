import { checkGate } from "../../src/plan/index.js";
import { loadPlans, type PlanOptions } from "../../src/project/index.js";
import type { OutputOptions } from "../options.js";
import { printGate, printPlans, terminalListener } from "../present.js";

export async function run(options: PlanOptions & OutputOptions): Promise<number> {
  const plans = await loadPlans(options, terminalListener().progress);
  printPlans(plans, options);
  return printGate(checkGate(plans, options.failOn));
}
