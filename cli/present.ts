import { failedPlans, type GraphPlan } from "../src/plan/index.js";
import type { Listener } from "../src/project/index.js";
import {
  describeRejection,
  diagnosticsText,
  gateText,
  graphsText,
  graphsToJson,
  planMarkdown,
  violationsText,
  violationsToJson,
  type LocatedViolation,
} from "../src/report/index.js";
import type { Diagnostic } from "../src/support/index.js";
import { formatOf, type OutputOptions } from "./options.js";
import { colorsFor, complain, EXIT, note, print, printAside, printJson, warn } from "./output.js";
import { terminalProgress } from "./progress.js";

function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const text = diagnosticsText(diagnostics, colorsFor(process.stderr));
  if (text) printAside(`${text}\n`);
}

export const terminalListener = (): Listener => ({
  note,
  warn,
  diagnose: printDiagnostics,
  progress: terminalProgress(),
});

export function printPlans(plans: readonly GraphPlan[], options: OutputOptions): void {
  printDiagnostics(plans.flatMap(({ plan }) => plan.diagnostics));
  printWithoutDiagnostics(plans, options);
}

export function printWithoutDiagnostics(plans: readonly GraphPlan[], options: OutputOptions): void {
  if (formatOf(options) === "json") printJson(graphsToJson(plans));
  else if (formatOf(options) === "markdown") print(planMarkdown(plans));
  else
    print(
      graphsText(plans, {
        colors: colorsFor(process.stdout),
        diff: options.diff,
        verbose: options.verbose,
      }),
    );
}

/** Says what failed the gate, and returns the exit code. */
export function printGate(plans: readonly GraphPlan[]): number {
  if (failedPlans(plans).length === 0) return EXIT.done;
  printAside(`\n${gateText(plans, colorsFor(process.stderr))}`);
  return EXIT.gateFailed;
}

/** Prints the rows that do not fit. `out` names the file or graph that is not written because of them. */
export function printViolations(
  violations: readonly LocatedViolation[],
  out: string,
  options: OutputOptions,
): number {
  if (formatOf(options) === "json") printJson(violationsToJson(violations, out));
  printAside(`${violationsText(violations, colorsFor(process.stderr))}\n`);
  complain(describeRejection(violations, out));
  return EXIT.badInput;
}
