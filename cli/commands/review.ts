import { InputError } from "../../src/files/errors.js";
import { planText } from "../../src/report/text/plan.js";
import { isError, SchemaError } from "../../src/text/diagnostics.js";
import { importTerminal } from "../modules.js";
import { formatOf, type PlanOptions } from "../options.js";
import { colorsFor, print, UsageError, wantsColor } from "../output.js";
import { loadJobs, onlyOne } from "../planning/jobs.js";
import { originOf } from "../planning/origin.js";
import { applyGate } from "../planning/present.js";
import { withProgress } from "../progress.js";
import { openFiles } from "../review/files.js";
import { openSession } from "../review/session.js";
import { initialState, type Failure } from "../review/state.js";
import { run as printPlan } from "./plan.js";

function isInteractive(options: PlanOptions): boolean {
  return (
    process.stdin.isTTY &&
    process.stdout.isTTY &&
    !process.env.CI &&
    process.env.TERM !== "dumb" &&
    formatOf(options) === "text"
  );
}

const toError = ({ message, diagnostics }: Failure): Error =>
  diagnostics.length > 0 ? new SchemaError([...diagnostics]) : new InputError(message);

export async function run(options: PlanOptions, operands: string[]): Promise<number> {
  if (!isInteractive(options)) return printPlan(options, operands);
  if (options.accepted === "-" || options.data === "-")
    throw new UsageError(
      "The review reads keys from standard input, so it cannot read a file there.",
    );
  const job = onlyOne(await loadJobs(originOf(options, operands[0]), options), "The review");

  // Ink looks at these as it loads, and draws nothing if it thinks that it is in CI.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  const { showReview, terminalSize } = await importTerminal();
  const session = openSession(
    openFiles(job, options),
    initialState(terminalSize(), wantsColor(process.stdout)),
  );
  await withProgress(session.refresh);

  // The screen opens on an error only if saving the schema can mend it.
  const first = session.store.current().failure;
  if (
    first &&
    !first.diagnostics.some((diagnostic) => isError(diagnostic) && diagnostic.file === job.path)
  )
    throw toError(first);
  const signalled = await showReview(session);
  if (signalled !== undefined) return signalled;

  // The gate judges what is on disk now, which may be newer than the last frame.
  await session.refresh();
  const { plan, failure } = session.store.current();
  if (failure) throw toError(failure);
  if (plan) print(planText(plan, { colors: colorsFor(process.stdout), brief: true }));
  return applyGate(plan ? [{ id: job.id, plan }] : [], options);
}
