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
  planOptionsBut,
  repeated,
  valued,
  type OutputOptions,
} from "../options.js";
import { colorsFor, EXIT, print, printJson } from "../output.js";
import { printGate, printViolations, terminalListener } from "../present.js";

type Options = Omit<RewriteOptions, "out" | "settings"> &
  Flags &
  OutputOptions & { readonly out?: string };

async function run(given: Options, operands: string[]): Promise<number> {
  if (given.out === undefined && !given.dryRun)
    throw new UsageError("Name the file to write with --out FILE, or pass --dry-run.");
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
  summary: "convert an export to the proposed schema",
  argument: graphArgument(),
  options: () => [
    ...inGroup("The conversion (names are those of the proposed schema):", [
      repeated("--data <file>", "the export, or - for standard input").makeOptionMandatory(),
      valued("--out <file>", "the file to write"),
      ...conversionOptions(),
      new Option("--partial", "the file is a batch, whose edges may name nodes that it lacks"),
      new Option("--dry-run", "report, and write nothing"),
      new Option("--backfill", "write only the rows that change, whole, for a merge load"),
      new Option("--force", "replace an existing --out"),
    ]),
    ...planOptionsBut("--data"),
  ],
  examples: [
    "rewrite --schema schema.pg --data old.jsonl --out new.jsonl",
    "rewrite --schema schema.pg --data old.jsonl --out new.jsonl \\\n    --fill Book.copies=1 --map Book.format:tape=audio",
  ],
  run,
};
