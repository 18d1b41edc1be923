// Detects writes by anyone else during a run. The engine has no conditional write, so they cannot be
// prevented.
import type { Commit } from "../../io/index.js";
import { InputError } from "../../support/index.js";
import { writtenGraph, type Job } from "./job.js";
import { remainingLoads, SPARE_COMMITS, writesSince } from "./progress.js";
import { destinationWritten, finishAnyway, oldGraphWritten } from "./refusals.js";
import { retryStep } from "./remedies.js";

/** The error for a write by someone else. `cost` says what may have been lost of that write, if anything. */
export function otherWriter(job: Job, when: string, cost?: string): InputError {
  const { name, options, run, destination, state } = job;
  if (destination) return destinationWritten(name, options);
  const journal = run.journal();
  const hasLoaded =
    state.records.length > 0 ||
    journal.actions.some(({ action, state: progress }) => action === "load" && progress === "done");
  // With no mark, only the files of the first conversion can finish a migration that has begun to write.
  const needsForce = hasLoaded || (journal.isUpgraded && (journal.loads?.length ?? 0) > 0);
  const remedy = needsForce
    ? finishAnyway(options, remainingLoads(journal).length > 0)
    : retryStep(options, "Stop all writers, and run the same command again:");
  const loss = cost ?? (hasLoaded ? "That write is not lost." : "No data is lost.");
  return new InputError(`Someone else wrote to ${name} ${when}. ${loss}`, {
    remedies: options.rehearse ? [] : [remedy],
  });
}

/** Follows the head of the graph that a run writes to. */
export interface HeadWatch {
  head(): string | undefined;
  /** Throws if the head has moved. */
  check(when: string): Promise<void>;
  /** Records the head after a write. Returns how many writes were made since the previous head. */
  advance(known?: string): Promise<number>;
}

export function watchHead(job: Job): HeadWatch {
  const commits = (): Promise<readonly [Commit, ...Commit[]]> =>
    writtenGraph(job).commits(SPARE_COMMITS);
  // The head of a rebuilt graph is first read once that graph exists.
  let head = job.destination ? undefined : job.state.commits[0].id;
  /** The head was read just after the last write, so the next check need not ask again. */
  let isFresh = false;
  return {
    head: () => head,
    async check(when) {
      if (!isFresh) {
        const [{ id }] = await commits();
        if (head !== undefined && id !== head) throw otherWriter(job, when);
        head = id;
      }
      isFresh = false;
    },
    async advance(known) {
      isFresh = known === undefined;
      const all = known === undefined ? await commits() : undefined;
      const writes = all ? writesSince(all, head) : 1;
      head = all?.[0].id ?? known;
      return writes;
    },
  };
}

/** Throws if the old graph was written to since the export, because the rebuild would lack that write. */
export async function checkOldGraph(job: Job): Promise<void> {
  const { name, options, site, run, destination } = job;
  if (writesSince(await site.graph.commits(SPARE_COMMITS), run.journal().head) === 0) return;
  if (await destination?.isTaken()) throw oldGraphWritten(name, options);
  throw otherWriter({ ...job, destination: undefined }, "since the export");
}
