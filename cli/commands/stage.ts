import { writeStages, type StageOptions } from "../../src/project/index.js";
import { FORMAT_VERSION, hang } from "../../src/report/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, print, printJson } from "../output.js";
import { printGate, terminalListener } from "../present.js";

export async function run(options: StageOptions & OutputOptions): Promise<number> {
  const outcome = await writeStages(options, terminalListener());
  if ("gate" in outcome) return printGate(outcome.gate);
  const { files } = outcome;
  if (formatOf(options) === "json")
    printJson({
      format_version: FORMAT_VERSION,
      stages: files.map(({ file, description }) => ({ file, description })),
    });
  else
    print(
      files
        .flatMap(({ file, description }) => [
          ...hang("", `Wrote ${file}`),
          ...hang("  ", description),
          "",
        ])
        .join("\n"),
    );
  return EXIT.done;
}
