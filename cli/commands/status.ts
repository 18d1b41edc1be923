import { readStatus, resolveSettings, type Flags } from "../../src/project/index.js";
import { statusFailure, statusText, statusToJson } from "../../src/report/index.js";
import type { Definition } from "../definition.js";
import {
  formatOf,
  outputOptions,
  reachOptions,
  schemaOptions,
  without,
  type OutputOptions,
} from "../options.js";
import { colorsFor, complain, EXIT, print, printJson } from "../output.js";

async function run(options: Flags & OutputOptions): Promise<number> {
  const settings = await resolveSettings(options, { isUngated: true, needsDeployed: true });
  const { environments, next } = await readStatus(settings);
  if (formatOf(options) === "json") printJson(statusToJson(environments));
  else print(statusText(environments, next, colorsFor(process.stdout)));
  const failure = statusFailure(environments);
  if (failure === undefined) return EXIT.done;
  complain(failure);
  return EXIT.badInput;
}

export const STATUS: Definition = {
  name: "status",
  summary: "show whether each environment is up to date",
  isEveryday: true,
  options: () => [
    ...without(schemaOptions(), "--graph"),
    ...outputOptions(),
    ...reachOptions().filter(({ long, hidden }) => !hidden || long === "--operator-config"),
  ],
  examples: ["status", "status --json"],
  run,
};
