import { Argument, Option } from "commander";
import { NEWEST } from "../../src/engine/index.js";
import { checkFiles, type CheckOptions } from "../../src/project/index.js";
import {
  countDiagnostics,
  diagnosticsText,
  diagnosticToJson,
  errorToJson,
  FORMAT_VERSION,
} from "../../src/report/index.js";
import {
  counted,
  formatCount,
  isError,
  SchemaError,
  type Diagnostic,
} from "../../src/support/index.js";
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
import { colorsFor, complain, EXIT, note, print, printJson } from "../output.js";

function summary(diagnostics: readonly Diagnostic[], files: number): string {
  const fixable = diagnostics.filter((diagnostic) => diagnostic.fixable).length;
  const condition = diagnostics.some(isError) ? ", in a file with no errors" : "";
  const offer = fixable > 0 ? ` --fix respells ${formatCount(fixable)}${condition}.` : "";
  return `${countDiagnostics(diagnostics) || "No errors or warnings"} in ${counted(files, "file")}.${offer}\n`;
}

async function run(options: CheckOptions & OutputOptions, paths: string[]): Promise<number> {
  const { files: checked, unread } = await checkFiles(paths, options);
  for (const { path, fixed } of checked)
    if (fixed !== undefined) note(`Fixed ${counted(fixed, "spelling")} in ${path}.`);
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
        summary(diagnostics, new Set(checked.map(({ path }) => path)).size),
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
  summary: "report the errors and warnings of schemas and queries",
  argument: new Argument("[file...]", ".pg and .gq files, or - for a schema on standard input"),
  options: () => [
    valued("--schema <file>", "a schema to check, and to check the queries against"),
    valued("--config <dir>", "every graph in <dir>/cluster.yaml, with its queries"),
    projectOption(),
    queriesOption(),
    new Option("--fix", "rewrite warned spellings to the engine's"),
    engineOption(),
    ...outputOptions(),
  ],
  examples: [
    "check schema.pg",
    "check queries/*.gq --schema schema.pg",
    `check graphs/*.pg --fix --engine ${NEWEST.name}`,
  ],
  run,
};
