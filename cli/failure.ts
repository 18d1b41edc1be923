import { InputError, messageOf } from "../src/files/errors.js";
import { errorToJson } from "../src/report/json.js";
import { failureMarkdown } from "../src/report/markdown/diagnostics.js";
import { countDiagnostics, diagnosticsText } from "../src/report/text/diagnostics.js";
import { SchemaError } from "../src/text/diagnostics.js";
import type { Format } from "./options.js";
import {
  colorsFor,
  complain,
  EXIT,
  note,
  print,
  printAside,
  printJson,
  UsageError,
} from "./output.js";

/** Says why a command failed, and gives the exit code. No stack trace reaches the user. */
export function reportFailure(thrown: unknown, format: Format): number {
  if (thrown instanceof UsageError) {
    complain(thrown.message);
    return EXIT.usage;
  }
  const diagnostics = thrown instanceof SchemaError ? thrown.diagnostics : [];
  const isExpected = thrown instanceof SchemaError || thrown instanceof InputError;
  const message = isExpected
    ? thrown.message
    : `This is a fault in the planner, not in your input: ${messageOf(thrown)}`;
  const location = thrown instanceof InputError ? thrown.location : undefined;
  if (format === "json")
    printJson(
      errorToJson(
        message,
        location ? [{ severity: "error", code: "invalid-row", message, ...location }] : diagnostics,
      ),
    );
  if (format === "markdown") print(failureMarkdown(message, diagnostics));
  if (diagnostics.length === 0) {
    complain(message);
  } else {
    printAside(`${diagnosticsText(diagnostics, colorsFor(process.stderr))}\n`);
    note(`Stopped with ${countDiagnostics(diagnostics)}.`);
  }
  return EXIT.badInput;
}
