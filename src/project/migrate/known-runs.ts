// The earlier migrations of a graph, as far as the work folders in the current folder show them.
import { join } from "node:path";
import type { Backup, Comparison } from "../../plan/index.js";
import { SchemaError, unlessBadInput } from "../../support/index.js";
import { restorationFrom } from "../convert/backup.js";
import { descendantsOf, runsAround, type PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { Accepted } from "../sources/accepted.js";
import { graphIdentity } from "./engine.js";
import { hasBegunWriting } from "./progress.js";

const MOST_RUNS = 20;

/**
 * The runs that began to write to this graph, to a graph that it was rebuilt from, or to a rebuild of it. The
 * newest comes first.
 */
export function knownRuns({ uri, target }: Accepted): PastRun[] {
  const identity = graphIdentity(uri, target);
  const all = runsAround();
  const own = all.filter(({ journal }) => journal.graph === identity);
  const inherited = all.filter(
    (run) => !own.includes(run) && descendantsOf(run, all).some(({ graph }) => graph === identity),
  );
  return [...own, ...inherited]
    .filter(({ journal }) => hasBegunWriting(journal))
    .slice(0, MOST_RUNS);
}

/** Leaves out the runs that rebuilt this graph elsewhere, because they did not change its rows. */
export const runsOnGraph = ({ uri, target }: Accepted, runs: readonly PastRun[]): PastRun[] =>
  runs.filter(
    ({ journal }) => journal.to === undefined || journal.graph !== graphIdentity(uri, target),
  );

function addedBack(file: string, plan: Comparison): readonly string[] {
  try {
    return unlessBadInput(() => restorationFrom(file, plan).addedBack) ?? [];
  } catch (thrown) {
    if (thrown instanceof SchemaError) return [];
    throw thrown;
  }
}

/** The exports that hold values of something that the plan adds back. */
export function backupsFor(plan: Comparison, runs: readonly PastRun[]): Backup[] {
  if (
    !plan.changes.some(
      ({ difference: { kind } }) => kind === "type-added" || kind === "property-added",
    )
  )
    return [];
  return runs
    .filter(({ journal, intact }) => journal.rows === "accepted" && intact.has(WORK_FILES.export))
    .map(({ folder }) => join(folder, WORK_FILES.export))
    .map((file) => ({ file, entities: addedBack(file, plan) }))
    .filter(({ entities }) => entities.length > 0);
}
