import { rewriteExport, type RewriteOptions } from "../../src/project/index.js";
import {
  describeRejection,
  rewriteText,
  rewriteToJson,
  violationsText,
  violationsToJson,
  type LocatedViolation,
} from "../../src/report/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, complain, EXIT, print, printAside, printJson } from "../output.js";
import { printGate, terminalListener } from "../present.js";

type Options = RewriteOptions & OutputOptions;

function printViolations(violations: readonly LocatedViolation[], options: Options): number {
  if (formatOf(options) === "json") printJson(violationsToJson(violations, options.out));
  printAside(`${violationsText(violations, colorsFor(process.stderr))}\n`);
  complain(describeRejection(violations, options.out));
  return EXIT.badInput;
}

export async function run(options: Options, [graphOperand]: string[]): Promise<number> {
  const outcome = await rewriteExport({ ...options, graphOperand }, terminalListener());
  if ("gate" in outcome) return printGate(outcome.gate);
  if ("violations" in outcome) return printViolations(outcome.violations, options);
  if (formatOf(options) === "json") printJson(rewriteToJson(outcome.summary));
  else print(rewriteText(outcome.summary, colorsFor(process.stdout)));
  return EXIT.done;
}
