// Runs a rewrite from one file into another, which appears only if every row fits.
import { startRewrite, type Conversion, type RewriteResult } from "../../data/index.js";
import type { Comparison } from "../../plan/index.js";
import { openDraft } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { alreadyExists, isTaken } from "../files/overwrite.js";
import { onExport, readLines, type Progress } from "./read.js";
import { openSpool } from "./spool.js";
import { textBuffer } from "./text-buffer.js";

export interface RewriteFiles {
  readonly data: string;
  readonly out: string;
  readonly force?: boolean;
}

export async function convertExport(
  comparison: Comparison,
  conversion: Conversion,
  { data, out, force }: RewriteFiles,
  progress?: Progress,
): Promise<RewriteResult & { readonly bytes: number }> {
  const draft = openDraft(out);
  const convert = async (): Promise<RewriteResult & { readonly bytes: number }> => {
    if (!force && isTaken(out)) throw alreadyExists(out);
    const buffer = textBuffer((bytes) => draft.write(bytes));
    const spool = openSpool(out);
    const rewrite = startRewrite(comparison, conversion, { write: buffer.put, hold: spool.hold });
    try {
      await readLines(data, rewrite.first, progress);
      await spool.replay(
        rewrite.second,
        progress && ((rows, share) => progress(rows, share, "Converting the edges")),
      );
    } finally {
      spool.close();
    }
    const outcome = { ...rewrite.finish(), bytes: buffer.flush() };
    if (outcome.violations.length > 0) return outcome;
    if (force) draft.replace();
    else if (!draft.create()) throw alreadyExists(out);
    return outcome;
  };
  return withCleanup(
    () => onExport(data, convert),
    () => draft.discard(),
  );
}
