import { createInterface } from "node:readline/promises";
import { migrate, type MigrateOptions, type MigrationListener } from "../../src/project/index.js";
import { migrationText, migrationToJson, previewText } from "../../src/report/index.js";
import { InputError, UsageError } from "../../src/support/index.js";
import { printError } from "../errors.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, complain, EXIT, note, print, printAside, printJson } from "../output.js";
import {
  printGate,
  printViolations,
  printWithoutDiagnostics,
  terminalListener,
} from "../present.js";

interface Options extends Omit<MigrateOptions, "invocation">, OutputOptions {
  readonly yes?: boolean;
}

async function ask(question: string): Promise<void> {
  if (!process.stdin.isTTY || !process.stderr.isTTY)
    throw new UsageError("There is no terminal to ask in. Pass --yes to migrate.");
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("")));
  const answer = await Promise.race([
    lines.question(`\n${question} [y/N] `).catch(() => ""),
    closed,
  ]);
  lines.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new InputError("Nothing is migrated.");
}

function listenerFor(options: Options): MigrationListener {
  const isJson = formatOf(options) === "json";
  let steps = 0;
  return {
    ...terminalListener(),
    async confirm(preview) {
      (isJson ? printAside : print)(
        previewText(preview, colorsFor(isJson ? process.stderr : process.stdout)),
      );
      const isRun = "plan" in preview;
      if (!options.yes && !(isRun && preview.isRehearsal))
        await ask(isRun ? "Migrate?" : "Abandon it?");
      printAside("\n");
    },
    step: (description) => note(`${++steps}. ${description}`),
    wait: note,
    stop: (error) => void printError(error, formatOf(options)),
  };
}

export async function run(options: Options): Promise<number> {
  const outcome = await migrate(
    { ...options, invocation: process.argv.slice(2) },
    listenerFor(options),
  );
  if ("violations" in outcome) return printViolations(outcome.violations, "the graph", options);
  if ("gate" in outcome) {
    printWithoutDiagnostics([{ id: undefined, plan: outcome.plan }], options);
    return printGate(outcome.gate);
  }
  const { summary } = outcome;
  if (formatOf(options) === "json") printJson(migrationToJson(summary));
  else print(`${summary.counts ? "\n" : ""}${migrationText(summary, colorsFor(process.stdout))}`);
  if (options.rehearse || !summary.isRehearsal || !summary.counts) return EXIT.done;
  complain("A served or cluster graph is only rehearsed, so it is not migrated. Follow the route.");
  return EXIT.badInput;
}
