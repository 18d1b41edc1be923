import { ROUTE_FILES } from "../../src/plan/index.js";
import { rewriteExport, type RewriteOptions } from "../../src/project/index.js";
import { rewriteText, rewriteToJson } from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson } from "../output.js";
import { printGate, printViolations, terminalListener } from "../present.js";

type Options = RewriteOptions & OutputOptions;

export async function run(
  given: Omit<Options, "out"> & { readonly out?: string },
): Promise<number> {
  if (given.out === undefined && !given.dryRun)
    throw new UsageError("Name the file to write with --out FILE, or pass --dry-run.");
  const options = { ...given, out: given.out ?? ROUTE_FILES.converted };
  const outcome = await rewriteExport(options, terminalListener());
  if ("gate" in outcome) return printGate(outcome.gate);
  if ("violations" in outcome) return printViolations(outcome.violations, options.out, options);
  if (formatOf(options) === "json") printJson(rewriteToJson(outcome.summary));
  else print(rewriteText(outcome.summary, colorsFor(process.stdout)));
  return EXIT.done;
}
