import { Argument } from "commander";
import { initProject, withOperands, type Flags } from "../../src/project/index.js";
import { initText, initToJson } from "../../src/report/index.js";
import type { Definition } from "../definition.js";
import {
  engineOption,
  failOnOption,
  formatOf,
  inGroup,
  outputOptions,
  queriesOption,
  reachOptions,
  schemaOptions,
  sourceOptions,
  valued,
  without,
  type OutputOptions,
} from "../options.js";
import { colorsFor, EXIT, hasTerminal, print, printJson } from "../output.js";
import { terminalListener } from "../present.js";

async function run(
  options: Flags & OutputOptions & { readonly yes?: boolean },
  operands: string[],
): Promise<number> {
  const isJson = formatOf(options) === "json";
  const mayAsk = hasTerminal() && !isJson && !options.yes;
  const summary = await initProject(withOperands(options, operands), {
    ...terminalListener(),
    choose: mayAsk ? (await import("../ask.js")).choose : undefined,
  });
  if (isJson) printJson(initToJson(summary));
  else print(initText(summary, colorsFor(process.stdout)));
  return EXIT.done;
}

export const INIT: Definition = {
  name: "init",
  summary: "set a project up: write omnigraph-plan.yaml and the first snapshot",
  isEveryday: true,
  argument: new Argument("[source...]", "the .pg file, or a live graph as for --target"),
  options: () => [
    ...inGroup(
      "The schema (default: the one in or under this folder):",
      without(schemaOptions(), "--project"),
    ),
    ...inGroup("The deployed schema, for the first snapshot (default: none is recorded):", [
      ...without(sourceOptions(), "--env"),
      valued("--env <name>", "the name of the live graph's environment (default: production)"),
    ]),
    engineOption("the graph's, or the installed engine's"),
    queriesOption(),
    failOnOption(),
    ...outputOptions(),
    ...reachOptions(),
  ],
  unlisted: ["--store", "--timeout", "--format"],
  examples: [
    "init",
    "init --target ./graph.omni",
    "init --config cluster --target ./storage --env staging",
  ],
  run,
};
