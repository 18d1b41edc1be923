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
  nextStepText,
  previewText,
  withoutLackingSteps,
} from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import { printError } from "../errors.js";
import type { Definition } from "../definition.js";
import {
  conversionOptions,
  formatOf,
  graphArgument,
  inGroup,
  planOptions,
  RARE,
  valued,
  without,
  type OutputOptions,
} from "../options.js";
import {
  colorsFor,
  complain,
  EXIT,
  hasTerminal,
  note,
  print,
  printAside,
  printJson,
} from "../output.js";
import {
  printGate,
  printViolations,
  printWithoutDiagnostics,
  terminalListener,
} from "../present.js";
import { PROGRAM_NAME } from "../program-name.js";

interface Options extends Omit<MigrateOptions, "invocation" | "settings">, Flags, OutputOptions {
  readonly yes?: boolean;
}

function noTerminal(): UsageError {
  const args = process.argv.slice(2);
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return new UsageError("There is no terminal to ask in, so nothing is migrated.", [
    {
      sentence: "To go ahead without being asked, add --yes:",
      command: { words: [PROGRAM_NAME, ...args.toSpliced(end, 0, "--yes")] },
    },
  ]);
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
        if (!hasTerminal()) throw noTerminal();
        // Loading Node's readline takes milliseconds, which no other command should pay.
        const { confirm } = await import("../ask.js");
        await confirm(isRun ? "Migrate?" : "Abandon the migration?");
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
  if ("violations" in outcome) {
    const exitCode = printViolations(outcome.violations, outcome.graph ?? "the graph", options);
    if (outcome.next) printAside(nextStepText(outcome.next, colorsFor(process.stderr)));
    return exitCode;
  }
  if ("stopped" in outcome) {
    const shown = outcome.stopped.map(({ id, plan }) => ({ id, plan: withoutLackingSteps(plan) }));
    printWithoutDiagnostics(formatOf(options) === "json" ? outcome.stopped : shown, options);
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

const GRAPH_OPTIONS = ["--env", "--target"];

export const MIGRATE: Definition = {
  name: "migrate",
  summary: "migrate a graph or a cluster, or try that on a copy",
  isEveryday: true,
  argument: graphArgument(),
  options: () => [
    new Option("--rehearse", "try the migration on a copy, and only read the real graph"),
    new Option("--save", "after a rehearsal, save its data steps beside the schema").conflicts([
      "restore",
      "skip",
    ]),
    new Option("--no-replay", "in a rehearsal, do not compare the answers of the queries"),
    new Option("--verbose", "in a rehearsal, list every query that differs or was skipped"),
    valued("--to <path>", "where a rebuilt graph goes, or a cluster's new storage root"),
    new Option("--rebuild", "rebuild into --to, even if the graph could be changed in place"),
    valued("--work <dir>", "where each run keeps its export and journal (default: a folder here)"),
    new Option("--backup <types>", "which types the backup holds (default: all)").choices([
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
    new Option("--yes", "do not ask before writing to the graph"),
    ...inGroup("Data steps (use the names of the proposed schema):", conversionOptions()),
    ...without(planOptions(), "--data", "--yes").map((option) =>
      GRAPH_OPTIONS.includes(option.long ?? "")
        ? option.helpGroup("The graph to migrate:")
        : option,
    ),
  ],
  unlisted: [...RARE, "--accepted", "--git", "--server", "--format", "--engine"],
  examples: [
    "migrate --env staging --rehearse --fill Book.copies=1 --save",
    "migrate --env production",
    "migrate --target ./graph.omni --fill Book.copies=1 --to ./next.omni",
    "migrate --config cluster --to ./storage-2",
  ],
  run,
};
