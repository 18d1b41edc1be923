import { Option } from "commander";
import {
  resolveSettings,
  withOperands,
  writeTransform,
  type Flags,
  type TransformOptions,
} from "../../src/project/index.js";
import { FORMAT_VERSION, nextStepText } from "../../src/report/index.js";
import type { Definition } from "../definition.js";
import {
  formatOf,
  graphArgument,
  planOptions,
  RARE,
  valued,
  type OutputOptions,
} from "../options.js";
import { colorsFor, EXIT, print, printJson, printLine, warn } from "../output.js";
import { terminalListener } from "../present.js";

async function run(
  options: TransformOptions & Flags & OutputOptions,
  operands: string[],
): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), { isUngated: true });
  const { out } = options;
  const { isWritten: written, next } = await writeTransform(options, settings, terminalListener());
  if (!written) warn(`${out} exists, and is left as it is. Pass --force to replace it.`);
  if (formatOf(options) === "json") printJson({ format_version: FORMAT_VERSION, out, written });
  else {
    if (written) printLine(`Wrote ${out}.`);
    print(nextStepText(next, colorsFor(process.stdout)));
  }
  return EXIT.done;
}

export const TRANSFORM: Definition = {
  name: "transform",
  summary: "write a template for a script that converts rows",
  argument: graphArgument(),
  options: () => [
    valued("--out <file>", "the module to write").default("transform.mjs"),
    new Option("--force", "replace the file if it exists"),
    ...planOptions(),
  ],
  unlisted: [...RARE, "--fail-on", "--format", "--queries"],
  examples: ["transform --target ./graph.omni --out transform.mjs"],
  run,
};
