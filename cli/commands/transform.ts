import { Option } from "commander";
import {
  resolveSettings,
  withOperands,
  writeTransform,
  type Flags,
  type TransformOptions,
} from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import type { Definition } from "../definition.js";
import { formatOf, graphArgument, planOptions, valued, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine, warn } from "../output.js";
import { terminalListener } from "../present.js";

async function run(
  options: TransformOptions & Flags & OutputOptions,
  operands: string[],
): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), { isUngated: true });
  const { out } = options;
  const written = await writeTransform(options, settings, terminalListener());
  if (!written) warn(`${out} exists, and is left as it is. Pass --force to replace it.`);
  if (formatOf(options) === "json") printJson({ format_version: FORMAT_VERSION, out, written });
  else if (written)
    printLine(`Wrote ${out}. Edit it, and give it to rewrite or migrate with --transform.`);
  return EXIT.done;
}

export const TRANSFORM: Definition = {
  name: "transform",
  summary: "write a commented transform for the rows that need one",
  argument: graphArgument(),
  options: () => [
    valued("--out <file>", "the module to write").default("transform.mjs"),
    new Option("--force", "replace an existing one"),
    ...planOptions(),
  ],
  examples: ["transform --target ./graph.omni --out transform.mjs"],
  run,
};
