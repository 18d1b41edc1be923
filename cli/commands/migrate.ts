import { Option } from "commander";
import {
  migrate,
  resolveSettings,
  withOperands,
  type Flags,
  type MigrateOptions,
  type MigrationListener,
} from "../../src/project/index.js";
import {
  clusterMigrationText,
  clusterMigrationToJson,
  clusterPreviewText,
  migrationText,
  migrationToJson,
  previewText,
} from "../../src/report/index.js";
import { printError } from "../errors.js";
import type { Definition } from "../definition.js";
import {
  conversionOptions,
  formatOf,
  graphArgument,
  inGroup,
  planOptionsBut,
  valued,
  type OutputOptions,
} from "../options.js";
import { colorsFor, complain, EXIT, note, print, printAside, printJson } from "../output.js";
import {
  printGate,
  printViolations,
  printWithoutDiagnostics,
  terminalListener,
} from "../present.js";

interface Options extends Omit<MigrateOptions, "invocation" | "settings">, Flags, OutputOptions {
  readonly yes?: boolean;
}

function listenerFor(options: Options): MigrationListener {
  const isJson = formatOf(options) === "json";
  let steps = 0;
  return {
    ...terminalListener(),
    async confirm(preview) {
      const colors = colorsFor(isJson ? process.stderr : process.stdout);
      const text =
        "plans" in preview ? clusterPreviewText(preview, colors) : previewText(preview, colors);
      (isJson ? printAside : print)(text);
      const isRun = !("loads" in preview);
      if (!options.yes && !(isRun && preview.isRehearsal)) {
        // Loading Node's readline takes milliseconds, which no other command should pay.
        const { ask } = await import("../ask.js");
        await ask(isRun ? "Migrate?" : "Abandon it?");
      }
      printAside("\n");
    },
    step: (description) => note(`${++steps}. ${description}`),
    wait: note,
    stop: (error) => void printError(error, formatOf(options)),
  };
}

async function run(options: Options, operands: string[]): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), { needsDeployed: true });
  const outcome = await migrate(
    { ...options, settings, invocation: process.argv.slice(2) },
    listenerFor(options),
  );
  if ("violations" in outcome)
    return printViolations(outcome.violations, outcome.graph ?? "the graph", options);
  if ("stopped" in outcome) {
    printWithoutDiagnostics(outcome.stopped, options);
    return printGate(outcome.stopped);
  }
  const { summary } = outcome;
  if ("graphs" in summary) {
    const gap = summary.outcome === "nothing-to-do" ? "" : "\n";
    if (formatOf(options) === "json") printJson(clusterMigrationToJson(summary));
    else print(gap + clusterMigrationText(summary, colorsFor(process.stdout), options.verbose));
    return EXIT.done;
  }
  if (formatOf(options) === "json") printJson(migrationToJson(summary));
  else
    print(
      `${summary.counts ? "\n" : ""}${migrationText(summary, colorsFor(process.stdout), options.verbose)}`,
    );
  if (options.rehearse || !summary.isRehearsal || !summary.counts) return EXIT.done;
  complain(
    "This graph is in a cluster, so it was only rehearsed. To migrate it, name the folder of its cluster.yaml with --config in place of --schema.",
  );
  return EXIT.badInput;
}

export const MIGRATE: Definition = {
  name: "migrate",
  summary: "migrate a graph or a cluster, or rehearse that on a copy",
  argument: graphArgument(),
  options: () => [
    new Option("--rehearse", "work on a scratch copy, and only read the graph"),
    new Option("--save", "after a rehearsal, save its data steps beside the schema").conflicts([
      "restore",
      "skip",
    ]),
    new Option("--no-replay", "in a rehearsal, do not compare the answers of the queries"),
    new Option("--verbose", "in a rehearsal, list every query that differs or was skipped"),
    valued("--to <path>", "where a rebuilt graph goes, or a cluster's new storage root"),
    new Option("--rebuild", "rebuild into --to, even if the graph could be changed in place"),
    valued("--work <dir>", "where each run keeps its export and journal (default: a folder here)"),
    new Option("--backup <types>", "which types the first export holds (default: all)").choices([
      "all",
      "touched",
    ]),
    new Option(
      "--force",
      "finish an unfinished migration although someone else wrote meanwhile",
    ).conflicts("rehearse"),
    new Option(
      "--abandon",
      "give up an unfinished migration, and leave the rows as they are",
    ).conflicts("rehearse"),
    new Option("--yes", "do not ask"),
    ...inGroup("The conversion (names are those of the proposed schema):", conversionOptions()),
    ...planOptionsBut("--data", "--yes"),
  ],
  examples: [
    "migrate --target ./graph.omni --rehearse",
    "migrate --env staging --rehearse --fill Book.copies=1 --save",
    "migrate --target ./graph.omni --fill Book.copies=1 --to ./next.omni",
    "migrate --config cluster --to ./storage-2",
  ],
  run,
};
