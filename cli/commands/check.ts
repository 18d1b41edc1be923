import { Argument, Option } from "commander";
import { NEWEST, type Release } from "../../src/engine/index.js";
import { checkFiles, type CheckOptions } from "../../src/project/index.js";
import {
  countDiagnostics,
  diagnosticsText,
  diagnosticToJson,
  errorToJson,
  FORMAT_VERSION,
  hang,
  HOW_TO_SET_RELEASE,
} from "../../src/report/index.js";
import { counted, isError, listed, SchemaError, type Diagnostic } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import {
  engineOption,
  formatOf,
  outputOptions,
  projectOption,
  queriesOption,
  valued,
  type OutputOptions,
} from "../options.js";
import { colorsFor, complain, EXIT, note, print, printJson, warn } from "../output.js";

function summary(diagnostics: readonly Diagnostic[], files: number, assumed?: Release): string {
  const fixable = diagnostics.filter((diagnostic) => diagnostic.fixable).length;
  const condition = diagnostics.some(isError) ? " It leaves a file with errors alone." : "";
  const offer = `--fix can fix ${counted(fixable, "warning")}.${condition}`;
  const sentences = [
    `${countDiagnostics(diagnostics) || "No errors or warnings"} in ${counted(files, "file")}${assumed ? `, for engine ${assumed.name} (assumed)` : ""}.`,
    assumed &&
      diagnostics.length > 0 &&
      `Your engine's release may read the files differently. ${HOW_TO_SET_RELEASE}`,
    fixable > 0 && (assumed ? `Once the release is right, ${offer}` : offer),
  ];
  return `${hang("", sentences.filter(Boolean).join(" ")).join("\n")}\n`;
}

async function run(options: CheckOptions & OutputOptions, paths: string[]): Promise<number> {
  const { files: checked, unread, assumed } = await checkFiles(paths, options);
  for (const { path, fixed, lostReleases = [] } of checked) {
    if (fixed !== undefined) note(`Fixed ${counted(fixed, "spelling")} in ${path}.`);
    if (assumed && lostReleases.length > 0)
      warn(
        `The fix is for engine ${assumed.name} (assumed), and engine ${listed(lostReleases, "or")} can no longer parse ${path}. If you run such a release, run this command again with --engine and that release.`,
      );
  }
  const diagnostics = checked.flatMap((file) => file.diagnostics);
  const failure =
    unread[0] ?? (diagnostics.some(isError) ? new SchemaError(diagnostics).message : undefined);
  if (formatOf(options) === "json") {
    printJson(
      failure
        ? errorToJson(failure, diagnostics)
        : { format_version: FORMAT_VERSION, diagnostics: diagnostics.map(diagnosticToJson) },
    );
  } else if (checked.length > 0) {
    print(
      [
        diagnosticsText(diagnostics, colorsFor(process.stdout)),
        summary(diagnostics, new Set(checked.map(({ path }) => path)).size, assumed),
      ]
        .filter(Boolean)
        .join("\n"),
    );
  }
  unread.forEach(complain);
  return failure ? EXIT.badInput : EXIT.done;
}

export const CHECK: Definition = {
  name: "check",
  summary: "report the errors and warnings in schemas and queries",
  argument: new Argument("[file...]", ".pg and .gq files, or - for a schema on standard input"),
  options: () => [
    valued("--schema <file>", "a schema to check, and to check the queries against"),
    valued("--config <dir>", "every graph in <dir>/cluster.yaml, with its queries"),
    projectOption(),
    queriesOption(),
    new Option("--fix", "rewrite what the engine's release cannot parse"),
    engineOption("the project file's, or the newest"),
    ...outputOptions(),
  ],
  unlisted: ["--project", "--format"],
  examples: [
    "check schema.pg",
    "check queries/*.gq --schema schema.pg",
    `check graphs/*.pg --fix --engine ${NEWEST.name}`,
  ],
  run,
};
