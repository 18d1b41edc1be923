import { Option } from "commander";
import { ROUTE_FILES } from "../../src/plan/index.js";
import {
  resolveSettings,
  rewriteExport,
  withOperands,
  type Flags,
  type RewriteOptions,
} from "../../src/project/index.js";
import { rewriteText, rewriteToJson } from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import {
  conversionOptions,
  formatOf,
  graphArgument,
  inGroup,
  planOptions,
  RARE,
  repeated,
  valued,
  without,
  type OutputOptions,
} from "../options.js";
import { colorsFor, EXIT, print, printJson } from "../output.js";
import { printGate, printViolations, terminalListener } from "../present.js";

type Options = Omit<RewriteOptions, "out" | "settings"> &
  Flags &
  OutputOptions & { readonly out?: string };

async function run(given: Options, operands: string[]): Promise<number> {
  if (given.out === undefined && !given.dryRun)
    throw new UsageError("Name the file to write with --out, or pass --dry-run.");
  const settings = await resolveSettings(withOperands(given, operands), { isUngated: true });
  const options = { ...given, settings, out: given.out ?? ROUTE_FILES.converted };
  const outcome = await rewriteExport(options, terminalListener());
  if ("stopped" in outcome) return printGate([{ id: undefined, plan: outcome.stopped }]);
  if ("violations" in outcome) return printViolations(outcome.violations, options.out, options);
  if (formatOf(options) === "json") printJson(rewriteToJson(outcome.summary));
  else print(rewriteText(outcome.summary, colorsFor(process.stdout)));
  return EXIT.done;
}

export const REWRITE: Definition = {
  name: "rewrite",
  summary: "convert an export for a migration by hand",
  argument: graphArgument(),
  options: () => [
    ...inGroup("The conversion (use the names of the proposed schema):", [
      repeated("--data <file>", "the export, or - for standard input").makeOptionMandatory(),
      valued("--out <file>", "the file to write"),
      ...conversionOptions(),
      new Option("--partial", "the file is a batch, whose edges may name nodes that it lacks"),
      new Option("--dry-run", "check the rows, and write nothing"),
      new Option(
        "--backfill",
        "write only the rows that change, each one complete, for a merge load",
      ),
      new Option("--force", "replace an existing --out"),
    ]),
    ...without(planOptions(), "--data"),
  ],
  unlisted: [...RARE, "--fail-on", "--format", "--queries"],
  examples: [
    "rewrite --schema schema.pg --data old.jsonl --out new.jsonl",
    "rewrite --schema schema.pg --data old.jsonl --out new.jsonl \\\n    --fill Book.copies=1 --map Book.format:tape=audio",
  ],
  run,
};
