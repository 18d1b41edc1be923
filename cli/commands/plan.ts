import { Option } from "commander";
import { loadPlans, resolveSettings, withOperands, type Flags } from "../../src/project/index.js";
import type { Definition } from "../definition.js";
import { graphArgument, planOptions, type OutputOptions } from "../options.js";
import { printGate, printPlans, terminalListener } from "../present.js";

export async function run(options: Flags & OutputOptions, operands: string[]): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), { judgesMerge: true });
  const plans = await loadPlans(settings, terminalListener().progress);
  printPlans(plans, options);
  return printGate(plans);
}

export const PLAN: Definition = {
  name: "plan",
  summary: "print the plan; never prompts, never writes",
  options: () => [
    ...planOptions(),
    new Option("--diff", "add the unified source diff"),
    new Option("--verbose", "give every change its own line"),
  ],
  argument: graphArgument(),
  examples: [
    "plan",
    "plan old.pg new.pg",
    "plan --git origin/main --diff",
    "plan --schema schema.pg --target ./graph.omni --fail-on breaking",
    "plan --config cluster --server https://graphs.example.com --json",
  ],
  run,
};
