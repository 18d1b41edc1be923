// Checks that the export given to --restore belongs to this graph. Rows of two graphs often have the same
// ids, so the wrong export would load without an error. A restore never replaces a value, so the right export
// could not correct the mistake afterwards.
import { basename, dirname } from "node:path";
import type { Release } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import { InputError, listed } from "../../support/index.js";
import { heirsOf, keptExportAt, type KeptExport } from "../convert/backup.js";
import { schemasOfRun, sizeOf, type PastRun } from "../convert/past-runs.js";
import { changesBetween } from "../newer-ref.js";
import type { MigrateOptions } from "./options.js";
import { forceStep } from "./remedies.js";
import type { Subject } from "./survey.js";

/** `condition` describes the case in which it is safe to restore anyway. */
type Doubt = readonly [message: string, condition: string];

function doubtAbout(kept: KeptExport, graph: string): Doubt | undefined {
  const { file, journal } = kept;
  if (!journal)
    return [
      `No journal.json is beside ${file}, so nothing shows which graph the export came from.`,
      "it is an export of this graph",
    ];
  if (journal.graph !== graph && !heirsOf(kept).some((heir) => heir.graph === graph))
    return [
      `${file} is an export of ${journal.graph}, and not of ${graph}.`,
      "this graph was moved, rebuilt or copied from the exported graph",
    ];
  const size = journal.files[basename(file)];
  return size === undefined || size === sizeOf(file)
    ? undefined
    : [
        `${file} has changed since its migration made it, so it may lack rows.`,
        "you changed it on purpose",
      ];
}

/**
 * The types whose rows got new ids in this run although their key did not change. Any other change of ids can
 * be seen from the schemas.
 */
function renumberedIn(
  { folder, journal }: Pick<PastRun, "folder" | "journal">,
  release: Release,
): string[] {
  const counts = journal.expected?.counts.filter(({ idsChanged }) => idsChanged > 0) ?? [];
  const schemas = counts.length > 0 ? schemasOfRun(folder) : undefined;
  const changes = (schemas && changesBetween(...schemas, release)) ?? [];
  const rekeyed = changes.flatMap(({ entity, rule }) =>
    rule.startsWith("key-") ? entity.replace(/\..*/, "") : [],
  );
  return counts.flatMap(({ entity }) => (rekeyed.includes(entity) ? [] : entityName(entity)));
}

function doubtsAboutValues(kept: KeptExport, graph: string, release: Release): Doubt[] {
  const { file, journal } = kept;
  if (!journal) return [];
  const later = heirsOf(kept).findLast((heir) => heir.graph === graph)?.runs ?? [];
  const runs = [{ folder: dirname(file), journal }, ...later];
  const renumbered = [...new Set(runs.flatMap((run) => renumberedIn(run, release)))];
  const edited = journal.editedBeforeDrop?.map(entityName) ?? [];
  const doubts: (Doubt | false)[] = [
    renumbered.length > 0 && [
      `A migration has changed ids of ${listed(renumbered)} since ${file} was made. A restore matches rows by id, so a value may go to the wrong row.`,
      "no row has taken over the id of another row",
    ],
    edited.length > 0 && [
      `A saved entry changed values of ${listed(edited)} in the same migration that dropped them. ${file} has the values from before that entry, and a restore does not convert them.`,
      "you want those older values",
    ],
  ];
  return doubts.filter((doubt) => doubt !== false);
}

export function checkRestoreSource(
  { identity: graph, release }: Pick<Subject, "identity" | "release">,
  options: MigrateOptions,
  warn: (message: string) => void,
): void {
  if (options.restore === undefined) return;
  const kept = keptExportAt(options.restore);
  const ofFile = doubtAbout(kept, graph);
  const doubts = [...(ofFile ? [ofFile] : []), ...doubtsAboutValues(kept, graph, release)];
  if (doubts.length === 0) return;
  const message = doubts.map(([doubt]) => doubt).join(" ");
  const conditions = doubts.map(([, condition]) => condition).join(", and ");
  if (options.force ?? options.rehearse) warn(message);
  else
    throw new InputError(message, {
      remedies: [forceStep(options, `If ${conditions}, restore anyway:`)],
    });
}
