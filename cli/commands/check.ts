import type { Release } from "../../src/engine/releases.js";
import { replaceFile } from "../../src/files/atomic.js";
import { decode } from "../../src/files/encoding.js";
import { InputError } from "../../src/files/errors.js";
import { readBytes, readStandardInput } from "../../src/files/read.js";
import { fixSchema } from "../../src/plan/fix.js";
import { diagnosticToJson, errorToJson, FORMAT_VERSION } from "../../src/report/json.js";
import { countDiagnostics, diagnosticsText } from "../../src/report/text/diagnostics.js";
import { compile } from "../../src/schema/compile.js";
import {
  isError,
  SchemaError,
  toDiagnostics,
  type Diagnostic,
} from "../../src/text/diagnostics.js";
import { counted, formatCount } from "../../src/text/words.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, complain, EXIT, note, print, printJson, UsageError } from "../output.js";

interface CheckOptions extends OutputOptions {
  readonly engine: Release;
  readonly fix?: boolean;
}

async function checkFile(path: string, { engine, fix }: CheckOptions): Promise<Diagnostic[]> {
  const bytes = path === "-" ? undefined : readBytes(path);
  const written = compile(bytes ? decode(path, bytes) : await readStandardInput(), engine);
  const schema = fix ? fixSchema(written, engine) : written;
  if (schema !== written) {
    replaceFile(path, schema.source.text, bytes);
    note(
      `Fixed ${counted(toDiagnostics(written.source, written.findings).filter(({ fixable }) => fixable).length, "spelling")} in ${path}.`,
    );
  }
  return toDiagnostics(schema.source, schema.findings);
}

function summary(diagnostics: readonly Diagnostic[], files: number): string {
  const fixable = diagnostics.filter((diagnostic) => diagnostic.fixable).length;
  const condition = diagnostics.some(isError) ? ", in a file with no errors" : "";
  const offer = fixable > 0 ? ` --fix respells ${formatCount(fixable)}${condition}.` : "";
  return `${countDiagnostics(diagnostics) || "No errors or warnings"} in ${counted(files, "file")}.${offer}\n`;
}

export async function run(options: CheckOptions, paths: string[]): Promise<number> {
  if (options.fix && paths.includes("-"))
    throw new UsageError("--fix rewrites files, so it cannot take standard input.");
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
