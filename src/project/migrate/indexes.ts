// Builds a graph's indexes, and reads the engine's report of that.
import { EngineFailure, type IndexGap } from "../../io/index.js";
import { entityName } from "../../language/index.js";
import { listed } from "../../support/index.js";
import { writtenGraph, type Job } from "./job.js";

const describeGaps = (gaps: readonly IndexGap[]): string =>
  listed(gaps.map(({ entity, reason }) => `${entityName(entity ?? "some types")} (${reason})`));

export const gapWarnings = (gaps: readonly IndexGap[]): string[] =>
  gaps.length === 0
    ? []
    : [
        `The engine did not build the indexes of ${describeGaps(gaps)}, so text search there may miss rows. Fix the cause, and run the engine's "optimize".`,
      ];

/** A failure stops the run only in a type that the migration touches. Any other gap is reported at the end. */
export async function buildIndexes(job: Job): Promise<void> {
  const gaps = await writtenGraph(job).optimize();
  const touched = job.run.journal().expected?.checksums ?? {};
  const failed = gaps.filter(
    ({ entity, hasFailed }) => hasFailed && (entity === undefined || entity in touched),
  );
  if (failed.length > 0)
    throw new EngineFailure(
      `The engine's "optimize" could not build the indexes of ${describeGaps(failed)}.`,
    );
  job.run.record({ unindexed: gapWarnings(gaps) });
}
