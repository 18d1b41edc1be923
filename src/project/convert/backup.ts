// An export that a migration kept, and what that migration dropped. The schemas beside the export say that.
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readJournal, WORKING_TREE, type Journal } from "../../io/index.js";
import { entityName } from "../../language/index.js";
import { compare, restorationOf, type Comparison, type Restoration } from "../../plan/index.js";
import { attempt, InputError, listed } from "../../support/index.js";
import { WORK_FILES } from "./work-files.js";

export interface KeptExport {
  readonly file: string;
  /** Nothing if only the export and its schemas were kept. */
  readonly journal: Journal | undefined;
}

/** `path` is the export, or the folder of its run. */
export function keptExportAt(path: string): KeptExport {
  const isFolder = attempt("read", path, () => statSync(path).isDirectory());
  const file = isFolder ? join(path, WORK_FILES.export) : path;
  const found = readJournal(dirname(file));
  const journal = found && "actions" in found ? found : undefined;
  if (journal && (journal.rows !== "accepted" || /^old-\d+\./.test(basename(file))))
    throw new InputError(
      `${file} was made after its migration had begun, so it may lack what that migration dropped. Use the ${WORK_FILES.export} of the run that began the migration.`,
    );
  return { file, journal };
}

/** The change that the export's migration made. */
export function migrationOfExport(file: string, { engine }: Comparison): Comparison {
  const names = [WORK_FILES.accepted, WORK_FILES.proposed];
  const [before, after] = names.map((name) => WORKING_TREE.read(join(dirname(file), name)));
  if (!before || !after)
    throw new InputError(
      `Nothing shows what the migration of ${file} dropped. "schema migrate" keeps ${listed(names)} beside its export, with the schemas before and after. Put those two files into the same folder.`,
    );
  return compare(before, after, { release: engine.release });
}

export function restorationFrom(
  path: string,
  plan: Comparison,
): Restoration & KeptExport & { readonly earlier: Comparison } {
  const kept = keptExportAt(path);
  const earlier = migrationOfExport(kept.file, plan);
  const restoration = restorationOf(earlier, plan);
  if (restoration.restorables.length > 0) return { ...restoration, ...kept, earlier };
  const missing = listed(restoration.missing.map(entityName));
  throw new InputError(
    missing
      ? `The migration of ${kept.file} dropped ${missing}, which ${plan.schemas.after.source.name} does not have. Add back what you want to restore.`
      : `The migration of ${kept.file} dropped nothing that can be restored. Check that this is the export of the right run.`,
  );
}
