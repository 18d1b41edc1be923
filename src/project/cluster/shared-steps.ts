// Graphs that share a schema file must get the same data steps, even if those were given only as flags.
import { InputError } from "../../support/index.js";
import type { PastRun } from "../convert/past-runs.js";
import type { Assessment } from "../migrate/assess.js";
import { isSameMigration } from "../migrate/decide.js";
import { hasWritten } from "../migrate/progress.js";
import { hasLoadedWith } from "../migrate/work.js";

/**
 * Finds a graph with the same schema file that an interrupted run wrote to, with data steps that differ from
 * this command's.
 */
function migratedTwin({ found }: Assessment, all: readonly Assessment[]): Assessment | undefined {
  const waiting = found.newestInPlace?.journal;
  if (waiting?.state !== "running" || found.progress || found.isProposed) return undefined;
  const { schema, steps } = waiting.fingerprint;
  if (schema !== found.fingerprint.schema || steps === found.fingerprint.steps) return undefined;
  const isOfThatCommand = ({ journal }: PastRun): boolean =>
    journal.to === undefined &&
    hasWritten(journal) &&
    isSameMigration(journal.fingerprint, waiting.fingerprint);
  // A twin that was abandoned before any load gets this command's steps too.
  return all.find(
    ({ found: { path, isProposed, progress, runs } }) =>
      path === found.path &&
      !progress &&
      runs.some(
        (run) => isOfThatCommand(run) && (isProposed || hasLoadedWith(run, waiting.fingerprint)),
      ),
  );
}

/**
 * A run that stops between two graphs leaves no mark, so only the journals show that its data steps were
 * different.
 */
export function refuseOtherSteps(assessments: readonly Assessment[]): void {
  for (const assessment of assessments) {
    const twin = migratedTwin(assessment, assessments);
    if (!twin) continue;
    const { name, path, options } = assessment.found;
    // No command is printed, because the only known command is this one, which lacks those data steps.
    throw new InputError(
      `An earlier run had different data steps from this command. That run wrote to ${twin.found.name}, and stopped before ${name}, which has the same schema file ${path}. Nothing is written. Run the command again with the data options, the transform and the saved entries of the earlier run. If ${name} must not get those steps, migrate it alone with --graph ${options.settings.graph ?? ""}.`,
    );
  }
}
