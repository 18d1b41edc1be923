import type { GraphPlan } from "../../src/plan/plan.js";
import { graphsToJson } from "../../src/report/json.js";
import { diagnosticsText } from "../../src/report/text/diagnostics.js";
import { gateText } from "../../src/report/text/gate.js";
import { graphsText } from "../../src/report/text/graphs.js";
import type { Diagnostic } from "../../src/text/diagnostics.js";
import { formatOf, type PlanOptions } from "../options.js";
import { colorsFor, EXIT, print, printAside, printJson } from "../output.js";

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const text = diagnosticsText(diagnostics, colorsFor(process.stderr));
  if (text) printAside(`${text}\n`);
}

export async function printPlans(plans: readonly GraphPlan[], options: PlanOptions): Promise<void> {
  printDiagnostics(plans.flatMap(({ plan }) => plan.diagnostics));
  if (formatOf(options) === "json") printJson(graphsToJson(plans));
  else if (formatOf(options) === "markdown")
    print((await import("../../src/report/markdown/plan.js")).planMarkdown(plans));
  else print(graphsText(plans, { colors: colorsFor(process.stdout), diff: options.diff }));
}

/** Says what tripped the gate, and gives the exit code. */
export function applyGate(plans: readonly GraphPlan[], { failOn = [] }: PlanOptions): number {
  const failure = gateText(plans, failOn, colorsFor(process.stderr));
  if (failure) printAside(`\n${failure}`);
  return failure ? EXIT.gateFailed : EXIT.done;
}
