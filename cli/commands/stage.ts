import { Option } from "commander";
import {
  resolveSettings,
  withOperands,
  writeStages,
  type Flags,
  type StageOptions,
} from "../../src/project/index.js";
import { FORMAT_VERSION, hang } from "../../src/report/index.js";
import type { Definition } from "../definition.js";
import {
  formatOf,
  graphArgument,
  JUDGING,
  planOptions,
  RARE,
  valued,
  type OutputOptions,
} from "../options.js";
import { EXIT, print, printJson } from "../output.js";
import { printGate, terminalListener } from "../present.js";

async function run(
  options: StageOptions & Flags & OutputOptions,
  operands: string[],
): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), { isUngated: true });
  const outcome = await writeStages(options, settings, terminalListener());
  if ("stopped" in outcome) return printGate([{ id: undefined, plan: outcome.stopped }]);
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

export const STAGE: Definition = {
  name: "stage",
  summary: "write the schemas of a two-stage migration by hand",
  argument: graphArgument(),
  options: () => [
    valued("--out <dir>", "the folder for 1.pg and 2.pg").makeOptionMandatory(),
    new Option("--force", "replace earlier stages in it"),
    ...planOptions(),
  ],
  unlisted: [...RARE, ...JUDGING, "--queries"],
  examples: ["stage --schema schema.pg --out stages"],
  run,
};
