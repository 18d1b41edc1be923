// Rows of two graphs often have the same ids, so a wrong export would fit without any fault. And a
// restore never replaces a value, so the right export could not correct it afterwards.
import { basename } from "node:path";
import { InputError } from "../../support/index.js";
import { heirsOf, keptExportAt, type KeptExport } from "../convert/backup.js";
import { sizeOf } from "../convert/past-runs.js";
import type { MigrateOptions } from "./options.js";
import { forceStep } from "./remedies.js";

/** Gives a doubt, and the case in which the user may go on all the same. */
function doubtAbout(kept: KeptExport, graph: string): [string, string] | undefined {
  const { file, journal } = kept;
  if (!journal)
    return [
      `No journal.json is beside ${file}, so nothing shows which graph it is an export of.`,
      "If it is an export of this graph",
    ];
  if (journal.graph !== graph && !heirsOf(kept).some((heir) => heir.graph === graph))
    return [
      `${file} is an export of ${journal.graph}, and not of ${graph}.`,
      "If this is that graph in another place, or was rebuilt or copied from it",
    ];
  const size = journal.files[basename(file)];
  return size === undefined || size === sizeOf(file)
    ? undefined
    : [
        `${file} has changed since its migration made it, so it may lack rows.`,
        "If you changed it on purpose",
      ];
}

export function checkRestoreSource(
  graph: string,
  options: MigrateOptions,
  warn: (message: string) => void,
): void {
  const doubt =
    options.restore === undefined ? undefined : doubtAbout(keptExportAt(options.restore), graph);
  if (!doubt) return;
  const [message, condition] = doubt;
  if (options.force ?? options.rehearse) warn(message);
  else
    throw new InputError(message, {
      remedies: [forceStep(options, `${condition}, restore anyway:`)],
    });
}
