import { withNearPath } from "../src/io/index.js";
import {
  countDiagnostics,
  diagnosticsText,
  errorToJson,
  failureMarkdown,
  stepLines,
} from "../src/report/index.js";
import {
  InputError,
  messageOf,
  SchemaError,
  UsageError,
  type NextStep,
} from "../src/support/index.js";
import { isDebugging } from "./debug.js";
import type { Format } from "./options.js";
import { colorsFor, complain, EXIT, note, print, printAside, printJson } from "./output.js";

function printStack(thrown: unknown): void {
  const stack = thrown instanceof Error ? thrown.stack : undefined;
  if (!isDebugging()) note("Run it again with OMNIGRAPH_DEBUG=1 to see where it happened.");
  else for (const line of stack?.split("\n") ?? []) note(line);
}

function printRemedies(remedies: readonly NextStep[]): void {
  for (const remedy of remedies)
    printAside(`\n${stepLines(remedy, colorsFor(process.stderr)).join("\n")}\n`);
}

function messageFor(thrown: unknown): string {
  if (thrown instanceof InputError) return withNearPath(thrown);
  return thrown instanceof SchemaError
    ? thrown.message
    : `This is a fault in the planner, not in your input: ${messageOf(thrown)}`;
}

/** Says why a command failed, and gives the exit code. Only OMNIGRAPH_DEBUG shows a stack. */
export function printError(thrown: unknown, format: Format): number {
  if (thrown instanceof UsageError) {
    complain(thrown.message);
    printRemedies(thrown.remedies);
    return EXIT.usage;
  }
  const diagnostics = thrown instanceof SchemaError ? thrown.diagnostics : [];
  const isExpected = thrown instanceof SchemaError || thrown instanceof InputError;
  const message = messageFor(thrown);
  const location = thrown instanceof InputError ? thrown.location : undefined;
  const code = (thrown instanceof InputError && thrown.diagnosticCode) || "invalid-row";
  const remedies = thrown instanceof InputError ? thrown.remedies : [];
  if (format === "json")
    printJson(
      errorToJson(
        message,
        location
          ? [
              {
                severity: "error",
                code,
                message,
                ...location,
              },
            ]
          : diagnostics,
        remedies,
      ),
    );
  if (format === "markdown") print(failureMarkdown(message, diagnostics));
  if (diagnostics.length === 0) {
    complain(message);
  } else {
    printAside(`${diagnosticsText(diagnostics, colorsFor(process.stderr))}\n`);
    note(`Stopped with ${countDiagnostics(diagnostics)}.`);
  }
  printRemedies(remedies);
  if (!isExpected) printStack(thrown);
  return EXIT.badInput;
}
