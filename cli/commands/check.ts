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
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, complain, EXIT, note, print, printJson } from "../output.js";

function summary(diagnostics: readonly Diagnostic[], files: number): string {
  const fixable = diagnostics.filter((diagnostic) => diagnostic.fixable).length;
  const condition = diagnostics.some(isError) ? ", in a file with no errors" : "";
  const offer = fixable > 0 ? ` --fix respells ${formatCount(fixable)}${condition}.` : "";
  return `${countDiagnostics(diagnostics) || "No errors or warnings"} in ${counted(files, "file")}.${offer}\n`;
}

export async function run(options: CheckOptions & OutputOptions, paths: string[]): Promise<number> {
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
        summary(diagnostics, checked.length),
      ]
        .filter(Boolean)
        .join("\n"),
    );
  }
  unread.forEach(complain);
  return failure ? EXIT.badInput : EXIT.done;
}
