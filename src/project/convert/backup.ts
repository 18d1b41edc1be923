// Reads an export that a migration kept, and finds what that migration dropped from the two schemas beside
// the export.
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readJournal, type Journal } from "../../io/index.js";
import { compile, entityName, type Schema } from "../../language/index.js";
import { compare, restorationOf, type Comparison, type Restoration } from "../../plan/index.js";
import { attempt, InputError, listed, type Source } from "../../support/index.js";
import { changesBetween } from "../newer-ref.js";
import { descendantsOf, runsAround, schemasOfRun, type Descendant } from "./past-runs.js";
import { WORK_FILES } from "./work-files.js";

export interface KeptExport {
  readonly file: string;
  /** The journal of the migration, or undefined if only the export and its schemas were kept. */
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

/** The graphs that hold the result of the export's migration, as far as work folders show them. */
export function heirsOf({ file, journal }: KeptExport): Descendant[] {
  const folder = dirname(file);
  return journal ? descendantsOf({ folder, journal }, runsAround([join(folder, "..")])) : [];
}

/** The schemas that the graph has had since the export's migration, the oldest first. They show what was renamed. */
function schemasSince(kept: KeptExport, { schemas, engine: { release } }: Comparison): Schema[] {
  const histories = heirsOf(kept)
    .map(({ runs }) => runs.flatMap(({ folder }) => schemasOfRun(folder) ?? []))
    .sort((a, b) => b.length - a.length);
  const endsHere = (history: readonly Source[]): boolean =>
    history
      .slice(-1)
      .some((last) => changesBetween(last, schemas.before.source, release)?.length === 0);
  return (histories.find(endsHere) ?? histories[0] ?? []).map((source) => compile(source, release));
}

export const describeRekeyed = (file: string, names: readonly string[]): string =>
  `The key of ${listed(names)} differs from the key in ${file}, so the ids of those rows do not match.`;

function whyNothing(
  { missing, rekeyed }: Restoration,
  file: string,
  { schemas }: Comparison,
): string {
  if (rekeyed.length > 0)
    return `${describeRekeyed(file, rekeyed)} First migrate to the export's key without --restore, and then restore. Keep a required property optional until then.`;
  return missing.length > 0
    ? `The migration that made ${file} dropped ${listed(missing.map(entityName))}, which ${schemas.after.source.name} does not have. Add back what you want to restore. An edge must have the same endpoint types as before, and a type that was renamed since then needs a @rename_from hint.`
    : `The migration that made ${file} dropped nothing that can be restored. Check that this is the export of the right run.`;
}

/** `earlier` is the change that the export's migration made. */
export function restorationFrom(
  path: string,
  plan: Comparison,
): Restoration & KeptExport & { readonly earlier: Comparison } {
  const kept = keptExportAt(path);
  const schemas = schemasOfRun(dirname(kept.file));
  if (!schemas)
    throw new InputError(
      `Cannot tell what was dropped by the migration that made ${kept.file}. "schema migrate" keeps ${WORK_FILES.accepted}, ${WORK_FILES.proposed} and journal.json beside its export. Put those files in the same folder as the export.`,
    );
  const earlier = compare(...schemas, { release: plan.engine.release });
  const restoration = restorationOf(earlier, schemasSince(kept, plan), plan);
  if (restoration.restorables.length === 0)
    throw new InputError(whyNothing(restoration, kept.file, plan));
  return { ...restoration, ...kept, earlier };
}
