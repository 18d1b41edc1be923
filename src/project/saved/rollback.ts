// Warns if a plan rolls back a change that had a transform, or runs that transform again. A revert or
// `accept` has often removed the entry by then, so earlier versions of the migrations file are read too.
import { join } from "node:path";
import type { Release } from "../../engine/index.js";
import { migrationsPath, recentVersions, WORKING_TREE } from "../../io/index.js";
import {
  isRolledBack,
  type Comparison,
  type SavedEntry,
  type SavedSteps,
} from "../../plan/index.js";
import { fileWarning, ignoreBadInput, type Diagnostic, type Source } from "../../support/index.js";
import { schemasOfRun, type PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { Settings } from "../settings/settings.js";
import { entriesIn, entriesThatAre } from "./entries.js";
import { commitBeforeRemoval } from "./history.js";
import { entryWarning } from "./pending.js";

const MOST_VERSIONS = 6;

function earlierFiles(
  file: string,
  runs: readonly PastRun[],
  { source, request }: Settings,
): Source[] {
  if (source.kind === "file") return [];
  const tip = source.kind === "git" ? source.base.tip : request?.base.tip;
  return [
    ...recentVersions(file, MOST_VERSIONS, tip === undefined ? [] : [tip]).map(
      (version) => version.source,
    ),
    ...runs
      .slice(0, MOST_VERSIONS)
      .flatMap(({ folder }) => WORKING_TREE.read(join(folder, WORK_FILES.migrations)) ?? []),
  ];
}

/** Warns of each transform that the plan runs, and that one of the graph's earlier migrations has run already, or may have. */
export function repeatWarnings(
  { pending }: SavedSteps,
  runs: readonly PastRun[],
  release: Release,
): Diagnostic[] {
  function hasRun(entry: SavedEntry, { folder, journal }: PastRun): boolean {
    const [graph, proposed] = schemasOfRun(folder) ?? [];
    const copy = WORKING_TREE.read(join(folder, WORK_FILES.migrations));
    if (journal.state !== "finished" || !graph || !proposed || !copy?.text.includes(entry.id))
      return false;
    return entriesThatAre("pending", [entry], { graph, proposed }, release).length > 0;
  }
  return (pending?.chain.legs ?? []).flatMap(({ entry }) => {
    if (entry?.options.transform === undefined) return [];
    const run = runs.find((one) => hasRun(entry, one));
    const commit = run ? undefined : commitBeforeRemoval(entry);
    const message = run
      ? `The migration in ${run.folder} has run this entry's transform already, and a rollback does not undo a transform. This plan runs it again. That is correct if the graph was restored from a backup made before that migration. If the graph still has the converted rows, migrate with --skip ${entry.id}.`
      : commit &&
        `Commit ${commit} had this entry too, and a later commit removed it. A rollback does not undo a transform, so a graph that already ran the entry would be transformed a second time. Migrate such a graph with --skip ${entry.id}, or delete the entry if every graph has run it.`;
    return message ? entryWarning("transform-runs-again", entry, message) : [];
  });
}

/** `runs` are the graph's earlier migrations, and `current` the entries that the file has now. */
export async function rollbackWarnings(
  { schemas, engine, changes }: Comparison,
  current: readonly SavedEntry[],
  runs: readonly PastRun[],
  settings: Settings,
): Promise<Diagnostic[]> {
  if (changes.length === 0) return [];
  const path = schemas.after.source.name;
  const file = migrationsPath(path);
  const known = new Map(current.map((entry) => [entry.id, entry]));
  for (const source of earlierFiles(file, runs, settings))
    for (const entry of (await entriesIn(source, file, engine.release).catch(ignoreBadInput)) ?? [])
      if (!known.has(entry.id)) known.set(entry.id, entry);
  return [...known.values()].flatMap((entry) => {
    const { transform } = entry.options;
    if (transform === undefined || !isRolledBack(entry, schemas)) return [];
    // If a later entry reverts the change, this is not a rollback. An example is dropping a temporary
    // property.
    const later = current.includes(entry) ? current.slice(current.indexOf(entry) + 1) : [];
    if (later.some((one) => isRolledBack(entry, one))) return [];
    const advice = current.includes(entry)
      ? ` If the rollback is permanent, delete the entry from ${file}.`
      : "";
    return fileWarning(
      "transform-not-undone",
      path,
      `This plan rolls back a change that ran the transform ${transform}. A rollback does not undo a transform, so the rows stay converted. Deploying that entry again would run the transform again, on the converted rows.${advice}`,
    );
  });
}
