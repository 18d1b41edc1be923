import { Option } from "commander";
import { loadPlans, resolveSettings, withOperands, type Flags } from "../../src/project/index.js";
import type { Definition } from "../definition.js";
import { formatOf, graphArgument, planOptions, type OutputOptions } from "../options.js";
import { printGate, printPlans, terminalListener } from "../present.js";
import { forComment } from "../program-name.js";

export async function run(options: Flags & OutputOptions, operands: string[]): Promise<number> {
  const flags = formatOf(options) === "markdown" ? forComment(options) : options;
  const settings = await resolveSettings(withOperands(flags, operands), { judgesMerge: true });
  const plans = await loadPlans(settings, terminalListener().progress);
  printPlans(plans, options);
  return printGate(plans);
}

export const PLAN: Definition = {
  name: "plan",
  summary: "show what a schema change does to your data and queries",
  isEveryday: true,
  options: () => [
    ...planOptions(),
    new Option("--diff", "also show the diff of the two schemas"),
    new Option("--verbose", "list every change, and the steps to migrate by hand"),
  ],
  argument: graphArgument(),
  unlisted: ["--store", "--allow-data-loss"],
  examples: [
    "plan",
    "plan --env production",
    "plan old.pg new.pg",
    "plan --git origin/main --diff",
    "plan --schema schema.pg --target ./graph.omni --fail-on breaking",
    "plan --config cluster --server https://graphs.example.com --json",
  ],
  run,
};
