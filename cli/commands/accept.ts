import { Argument } from "commander";
import {
  acceptSchemas,
  resolveSettings,
  statusStep,
  withOperands,
  type Flags,
} from "../../src/project/index.js";
import { FORMAT_VERSION, nextStepText } from "../../src/report/index.js";
import { counted, listed, shellWord } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import {
  engineOption,
  formatOf,
  inGroup,
  outputOptions,
  reachOptions,
  schemaOptions,
  schemaPath,
  snapshotsOption,
  sourceOptions,
  type OutputOptions,
} from "../options.js";
import { colorsFor, EXIT, print, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

async function run(options: Flags & OutputOptions, operands: string[]): Promise<number> {
  const settings = await resolveSettings(withOperands(options, operands), {
    isUngated: true,
    needsDeployed: true,
    writesSnapshots: true,
  });
  const accepted = await acceptSchemas(settings, terminalListener());
  if (formatOf(options) === "json") {
    const snapshots = accepted.map(
      ({ schema, uri, path, created, clearedApprovals, clearedEntries }) => ({
        schema,
        uri,
        path,
        created,
        cleared_approvals: clearedApprovals,
        ...(clearedEntries.length > 0 && { cleared_entries: clearedEntries.length }),
      }),
    );
    printJson({ format_version: FORMAT_VERSION, snapshots });
    return EXIT.done;
  }
  for (const acceptance of accepted) {
    const { uri, path, created, isBehind, approvalsFile, clearedApprovals } = acceptance;
    const { migrationsFile, clearedEntries } = acceptance;
    printLine(created ? `Accepted ${uri} as ${path}.` : `${uri} is already accepted, as ${path}.`);
    if (isBehind)
      printLine(
        `That snapshot is not the newest, and a plan with no source starts from the newest. To see what this environment lacks, plan with --env ${shellWord(settings.environment ?? "")}.`,
      );
    if (clearedApprovals > 0)
      printLine(`Removed ${counted(clearedApprovals, "approval")} from ${approvalsFile}.`);
    const passer = settings.environments.size > 0 ? "every environment" : uri;
    if (clearedEntries.length > 0)
      printLine(
        `Removed ${counted(clearedEntries.length, "entry", "entries")} from ${migrationsFile}, because ${passer} has had those data steps.`,
      );
    const transforms = clearedEntries.flatMap(({ options }) => options.transform ?? []);
    if (transforms.length > 0)
      printLine(`You can delete ${listed(transforms)}, unless another graph is behind.`);
  }
  const next = statusStep(settings);
  if (next) print(nextStepText(next, colorsFor(process.stdout)));
  return EXIT.done;
}

export const ACCEPT: Definition = {
  name: "accept",
  argument: new Argument("[source]", "the .pg file, as for --schema").argParser(schemaPath),
  summary: "record the deployed schema as a snapshot",
  isEveryday: true,
  options: () => [
    ...schemaOptions(),
    ...inGroup("The schema to record (default: the file itself):", sourceOptions()),
    snapshotsOption(),
    engineOption(),
    ...outputOptions(),
    ...reachOptions(),
  ],
  unlisted: ["--store", "--timeout", "--project", "--format", "--engine"],
  examples: ["accept --env production", "accept --target ./graph.omni", "accept"],
  run,
};
