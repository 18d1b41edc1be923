import { writeTransform, type TransformOptions } from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine, warn } from "../output.js";
import { terminalListener } from "../present.js";

export async function run(options: TransformOptions & OutputOptions): Promise<number> {
  const { out } = options;
  const written = await writeTransform(options, terminalListener());
  if (!written) warn(`${out} exists, and is left as it is. Pass --force to replace it.`);
  if (formatOf(options) === "json") printJson({ format_version: FORMAT_VERSION, out, written });
  else if (written)
    printLine(`Wrote ${out}. Edit it, and give it to rewrite or migrate with --transform.`);
  return EXIT.done;
}
