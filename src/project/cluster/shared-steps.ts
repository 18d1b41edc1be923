// Graphs that share a schema file take the same data steps, but only a command's flags may say which.
import { InputError } from "../../support/index.js";
import type { PastRun } from "../convert/past-runs.js";
import type { Assessment } from "../migrate/assess.js";
import { isSameMigration } from "../migrate/decide.js";
import { hasWritten } from "../migrate/progress.js";
import { hasLoadedWith } from "../migrate/work.js";

/** The graph of the same file that a stopped command has written to, with other data steps than this command has. */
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

/** Between two graphs no mark is set, so only the journals show that the first command had other data steps. */
export function refuseOtherSteps(assessments: readonly Assessment[]): void {
  for (const assessment of assessments) {
    const twin = migratedTwin(assessment, assessments);
    if (!twin) continue;
    const { name, path, options } = assessment.found;
    // No command is printed, since the one that is known would leave the data steps out.
    throw new InputError(
      `A run that stopped had other data steps than this command has. It began with ${twin.found.name}, and did not get to ${name}, which has the same schema file ${path}. Nothing is written. Run the command again with the data options, the transform and the saved entries that it began with. If ${name} must not get those steps, migrate it alone with --graph ${options.settings.graph ?? ""}.`,
    );
  }
}
