// Exports the graph before anything is written, and checks the export against the engine's row counts.
import { isTaken, replacePrivateFile, type RowState } from "../../io/index.js";
import { entityOf } from "../../language/index.js";
import { typesToRead, type Migration } from "../../plan/index.js";
import { InputError, listed, quote } from "../../support/index.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { Job } from "./job.js";
import type { MigrateOptions } from "./options.js";
import { countFaults, countRows, rowCounts, typeNames } from "./prove.js";

/** The types that the first export holds, as entities. Returns undefined if it holds every type. */
export function backedUpTypes(
  migration: Migration,
  { backup }: MigrateOptions,
  rows: RowState,
): string[] | undefined {
  if (backup !== "touched" || migration.kind === "rebuild" || rows !== "accepted") return undefined;
  const read = typesToRead(migration.comparison, migration.steps, migration.touched);
  return read && Array.from(read, (type) => entityOf(type));
}

/**
 * Exports to `file`, and returns the engine's row counts. `refuseOtherWrites` throws if someone else has
 * written since the run read the graph's head.
 */
async function exportTo(
  file: string,
  entities: readonly string[] | undefined,
  { site: { graph }, run, listener }: Job,
  refuseOtherWrites: () => Promise<void>,
): Promise<ReadonlyMap<string, number>> {
  const counts = await rowCounts(graph, run, listener.warn);
  // The engine treats an empty list of types as every type.
  if (entities?.length === 0) replacePrivateFile(file, "");
  else await graph.export(typeNames(entities ?? []), file);
  const found = await countRows(file);
  const faults = countFaults(found, counts, entities ?? [...counts.keys(), ...found.keys()]);
  if (faults.length > 0) {
    await refuseOtherWrites();
    throw new InputError(
      `The export is incomplete, by the engine's own row counts: ${file} has ${listed(faults)}.`,
    );
  }
  run.record({}, file);
  return counts;
}

export function exportGraph(
  job: Job,
  refuseOtherWrites: () => Promise<void>,
): Promise<ReadonlyMap<string, number>> {
  const file = job.run.path(WORK_FILES.export);
  const entities = backedUpTypes(job.migration, job.options, job.run.journal().rows);
  const what = entities ? "the types that the migration touches" : "the graph";
  job.listener.step(`Export ${what} to ${file}.`);
  return exportTo(file, entities, job, refuseOtherWrites);
}

/** Exports again when the first export is gone or lacks someone else's write. Returns the new file. */
export async function exportAgain(
  job: Job,
  refuseOtherWrites: () => Promise<void>,
): Promise<string> {
  let number = 2;
  const fileOf = (): string => job.run.path(WORK_FILES.export.replace(".", `-${number}.`));
  while (isTaken(fileOf())) number++;
  job.listener.step(`Export the graph as it is now to ${fileOf()}.`);
  await exportTo(fileOf(), undefined, job, refuseOtherWrites);
  return fileOf();
}

/** A rebuild copies only main, so each other branch is exported to a file. A rehearsal skips this. */
export async function exportBranches(
  { site, run, listener, options }: Pick<Job, "site" | "run" | "listener" | "options">,
  { replaces = false } = {},
): Promise<void> {
  for (const branch of options.rehearse ? [] : await site.graph.branches()) {
    const kept = new Map(Object.entries(run.journal().branches ?? {}));
    const name = kept.get(branch) ?? `branch-${kept.size + 1}.jsonl`;
    if (run.has(name) && !replaces) continue;
    listener.step(`Export the branch ${quote(branch)} to ${run.path(name)}.`);
    await site.graph.export([], run.path(name), branch);
    run.record({ branches: Object.fromEntries(kept.set(branch, name)) }, run.path(name));
  }
}
