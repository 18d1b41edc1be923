import {
  loadInputs,
  onlyOne,
  resolveSettings,
  withOperands,
  type Flags,
} from "../../src/project/index.js";
import { planText } from "../../src/report/index.js";
import { InputError, isError, SchemaError, UsageError } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import { formatOf, graphArgument, planOptions, RARE, type OutputOptions } from "../options.js";
import { clearStatus, colorsFor, print, wantsColor } from "../output.js";
import { printGate } from "../present.js";
import { terminalProgress } from "../progress.js";
import { loadTerminal } from "../review/load-terminal.js";
import type { PlanFailure } from "../review/state.js";
import { run as printPlan } from "./plan.js";

function isInteractive(options: OutputOptions): boolean {
  return (
    process.stdin.isTTY &&
    process.stdout.isTTY &&
    !process.env.CI &&
    process.env.TERM !== "dumb" &&
    formatOf(options) === "text"
  );
}

const toError = ({ message, diagnostics }: PlanFailure): Error =>
  diagnostics.length > 0 ? new SchemaError([...diagnostics]) : new InputError(message);

async function run(options: Flags & OutputOptions, operands: string[]): Promise<number> {
  if (!isInteractive(options)) return printPlan(options, operands);
  if (options.accepted === "-" || options.data?.includes("-"))
    throw new UsageError(
      "The review reads keys from standard input, so it cannot also read a file from there.",
    );
  const settings = await resolveSettings(withOperands(options, operands), { judgesMerge: true });
  const input = onlyOne(await loadInputs(settings), "The review");

  // Ink looks at these as it loads, and draws nothing if it thinks that it is in CI.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  const { showReview, terminalSize } = await loadTerminal();
  // Every other command starts faster without these.
  const { openFiles } = await import("../review/files.js");
  const { openSession } = await import("../review/session.js");
  const { initialState } = await import("../review/state.js");
  const session = openSession(
    openFiles(input, settings),
    initialState(terminalSize(), wantsColor(process.stdout)),
  );
  await session.refresh(terminalProgress());
  clearStatus();

  // The screen opens on an error only if saving the schema can fix it.
  const first = session.store.current().failure;
  if (
    first &&
    !first.diagnostics.some((diagnostic) => isError(diagnostic) && diagnostic.file === input.path)
  )
    throw toError(first);
  const signalled = await showReview(session);
  if (signalled !== undefined) return signalled;

  // The gate judges what is on disk now, which may be newer than the last frame.
  await session.refresh();
  const { plan, failure } = session.store.current();
  if (failure) throw toError(failure);
  if (plan) print(planText(plan, { colors: colorsFor(process.stdout), brief: true }));
  return printGate(plan ? [{ id: input.id, plan }] : []);
}

export const REVIEW: Definition = {
  name: "review",
  summary: "go through the plan on an interactive screen",
  isEveryday: true,
  argument: graphArgument(),
  options: planOptions,
  unlisted: [...RARE, "--format", "--json"],
  examples: ["review", "review --git origin/main"],
  run,
};
