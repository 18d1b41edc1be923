// The earlier migrations of a graph, as far as the work folders in the current folder show them.
import { join } from "node:path";
import { WORKING_TREE } from "../../io/index.js";
import { restorationOf, type Backup, type Comparison } from "../../plan/index.js";
import { SchemaError, unlessBadInput } from "../../support/index.js";
import { migrationOfExport } from "../convert/backup.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { Accepted } from "../sources/accepted.js";
import { graphIdentity } from "./engine.js";
import { hasWritten } from "./progress.js";
import { runsIn, type PastRun } from "./work.js";

const MOST_RUNS = 20;

/** Those that wrote to the graph, made it, or rebuilt it elsewhere. In each folder, the newest comes first. */
export function knownRuns({ uri, target }: Accepted): PastRun[] {
  const identity = graphIdentity(uri, target);
  return (unlessBadInput(() => WORKING_TREE.list(".")) ?? [])
    .filter((name) => /-[\da-f]{8}-migration$/.test(name))
    .flatMap((folder) => unlessBadInput(() => runsIn(folder)) ?? [])
    .filter(({ journal }) => [journal.graph, journal.to].includes(identity) && hasWritten(journal))
    .slice(0, MOST_RUNS);
}

function addedBack(file: string, plan: Comparison): readonly string[] {
  try {
    return unlessBadInput(() => restorationOf(migrationOfExport(file, plan), plan).addedBack) ?? [];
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
