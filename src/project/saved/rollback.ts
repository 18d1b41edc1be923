// Warns if a plan rolls back a change that had a transform. By then the revert, or `accept`, has often
// removed its entry, so the file's earlier versions count too.
import { join } from "node:path";
import { migrationsPath, recentVersions, WORKING_TREE } from "../../io/index.js";
import { isRolledBack, type Comparison, type SavedEntry } from "../../plan/index.js";
import { fileWarning, ignoreBadInput, type Diagnostic, type Source } from "../../support/index.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { PastRun } from "../migrate/work.js";
import type { Settings } from "../settings/settings.js";
import { entriesIn } from "./entries.js";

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
    const advice = current.includes(entry)
      ? ` If the change is gone for good, delete its entry from ${file}.`
      : "";
    return fileWarning(
      "transform-not-undone",
      path,
      `This plan rolls back a change that ran the transform ${transform}. A rollback does not undo a transform, so the rows stay converted. Deploying that entry again would run the transform again, on the converted rows.${advice}`,
    );
  });
}
