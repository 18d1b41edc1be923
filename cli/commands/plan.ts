import { readSource, readStandardInput } from "../../src/files/read.js";
import { compare } from "../../src/plan/compare.js";
import { toPlan } from "../../src/plan/plan.js";
import { toJson } from "../../src/report/json.js";
import { diagnosticsText } from "../../src/report/text/diagnostics.js";
import { planText } from "../../src/report/text/plan.js";
import { formatOf, type PlanOptions } from "../options.js";
import { colorsFor, EXIT, print, printAside, printJson } from "../output.js";

export async function run(options: PlanOptions): Promise<number> {
  const accepted =
    options.accepted === "-" ? await readStandardInput() : readSource(options.accepted);
  const plan = toPlan(compare(accepted, readSource(options.schema), { release: options.engine }));
  if (formatOf(options) === "json") {
    printJson(toJson(plan));
  } else {
    printAside(diagnosticsText(plan.diagnostics, colorsFor(process.stderr)));
    print(planText(plan, { colors: colorsFor(process.stdout), diff: options.diff }));
  }
  return EXIT.done;
}
