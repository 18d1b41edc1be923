import type { Release } from "../../src/engine/releases.js";
import { InputError } from "../../src/files/errors.js";
import { readSource, readStandardInput } from "../../src/files/read.js";
import { diagnosticToJson, errorToJson, FORMAT_VERSION } from "../../src/report/json.js";
import { countDiagnostics, diagnosticsText } from "../../src/report/text/diagnostics.js";
import { compile } from "../../src/schema/compile.js";
import {
  isError,
  SchemaError,
  toDiagnostics,
  type Diagnostic,
} from "../../src/text/diagnostics.js";
import { counted } from "../../src/text/words.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, complain, EXIT, print, printJson } from "../output.js";

interface CheckOptions extends OutputOptions {
  readonly engine: Release;
}

async function checkFile(path: string, { engine }: CheckOptions): Promise<Diagnostic[]> {
  const source = path === "-" ? await readStandardInput() : readSource(path);
  return toDiagnostics(source, compile(source, engine).findings);
}

function summary(diagnostics: readonly Diagnostic[], files: number): string {
  return `${countDiagnostics(diagnostics) || "No errors or warnings"} in ${counted(files, "file")}.\n`;
}

export async function run(options: CheckOptions, paths: string[]): Promise<number> {
  const [checked, unread]: [Diagnostic[][], string[]] = [[], []];
  for (const path of paths) {
    try {
      checked.push(await checkFile(path, options));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      unread.push(thrown.message);
    }
  }
  const diagnostics = checked.flat();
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
