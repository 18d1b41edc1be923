// Executes a run to its end, and says what came of it.
import { EngineFailure } from "../../io/index.js";
import type { MigrationFacts, MigrationSummary } from "../../report/index.js";
import { InputError } from "../../support/index.js";
import { execute } from "./execute.js";
import type { Job } from "./job.js";
import type { MigrationOutcome } from "./options.js";
import { hasWritten } from "./progress.js";
import { stuck } from "./refusals.js";
import { rebuildStep, retryStep } from "./remedies.js";
import { removeConvertedRows, WORK_FILES } from "./work.js";

/** Adds what a failure means for the graph, and how to go on. */
function withOutlook(thrown: InputError, job: Job): InputError {
  const { name, options, run, progress, destination } = job;
  if (/schema apply is (already )?in progress/.test(thrown.message) && !destination)
    return stuck(job);
  if (thrown.remedies.length > 0 || options.rehearse) return thrown;
  const journal = run.journal();
  const hasBegun = journal.actions.some(({ state }) => state === "begun");
  if (!progress && !hasBegun && !hasWritten(journal))
    return new InputError(`${thrown.message} No graph was written to.`, {
      location: thrown.location,
    });
  const mayRebuild = thrown instanceof EngineFailure && !destination;
  return new InputError(
    `${thrown.message} The migration is unfinished. Do not apply the schema by hand.`,
    {
      location: thrown.location,
      remedies: [
        retryStep(
          options,
          "Fix the cause, and run the same command again. It goes on from here, and converts no row twice:",
        ),
        ...(mayRebuild
          ? [
              rebuildStep(
                options,
                name,
                "If it keeps failing, finish the migration in a new graph:",
              ),
            ]
          : []),
      ],
    },
  );
}

export async function executeJob(job: Job, facts: MigrationFacts): Promise<MigrationOutcome> {
  const { run, destination, state } = job;
  try {
    const outcome = await execute(job);
    if ("violations" in outcome) {
      run.record({ state: "abandoned" });
      return outcome;
    }
    run.record({ state: "finished" });
    destination?.dropClaim();
    removeConvertedRows(run);
    const { actions, proof, laterExport } = outcome;
    const earlier = state.mark?.place;
    const remarks = [
      ...(laterExport ? [`${laterExport} is an export of the graph just before this run.`] : []),
      ...(earlier && run.journal().rows !== "accepted"
        ? [`The export from before the migration began is in ${earlier.folder} on ${earlier.host}.`]
        : []),
    ];
    const summary: MigrationSummary = {
      ...facts,
      ...proof,
      outcome: facts.isRehearsal ? "rehearsed" : "migrated",
      work: run.folder,
      counts: run.journal().expected?.counts,
      backup: run.has(WORK_FILES.export) ? run.path(WORK_FILES.export) : laterExport,
      actions,
      remarks,
    };
    return { summary };
  } catch (thrown) {
    throw thrown instanceof InputError ? withOutlook(thrown, job) : thrown;
  }
}
