// Runs a rewrite from an export into a file, which appears only if every row fits.
import {
  RowError,
  startRewrite,
  type Conversion,
  type Rewrite,
  type RewriteResult,
} from "../../data/index.js";
import type { Comparison } from "../../plan/index.js";
import { openDraft } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { alreadyExists, isTaken } from "../files/overwrite.js";
import { unlessStuck } from "../files/transform-module.js";
import type { ExportReader, LineVisitor, Progress } from "./read.js";
import { openSpool, type Spool } from "./spool.js";
import { textBuffer } from "./text-buffer.js";

export interface RewriteOutput {
  readonly out: string;
  readonly force?: boolean;
}

async function runPasses(
  rewrite: Rewrite,
  input: ExportReader,
  spool: Spool,
  progress?: Progress,
): Promise<void> {
  let current = 0;
  const noting =
    (pass: LineVisitor): LineVisitor =>
    (text, line) =>
      pass(text, (current = line));
  const passes = async (): Promise<void> => {
    await input.readLines(noting(rewrite.first), progress);
    await spool.replay(
      noting(rewrite.second),
      progress && ((rows, share) => progress(rows, share, "Converting the edges")),
    );
  };
  try {
    await unlessStuck(
      passes(),
      () => new RowError(current, "the transform's promise never settles"),
    );
  } finally {
    spool.close();
  }
}

export async function convertExport(
  comparison: Comparison,
  conversion: Conversion,
  input: ExportReader,
  { out, force }: RewriteOutput,
  progress?: Progress,
): Promise<RewriteResult & { readonly bytes: number }> {
  const draft = openDraft(out);
  const convert = async (): Promise<RewriteResult & { readonly bytes: number }> => {
    if (!force && isTaken(out)) throw alreadyExists(out);
    const buffer = textBuffer((bytes) => draft.write(bytes));
    const spool = openSpool(out);
    const rewrite = startRewrite(comparison, conversion, { write: buffer.put, hold: spool.hold });
    await runPasses(rewrite, input, spool, progress);
    const result = { ...rewrite.finish(), bytes: buffer.flush() };
    if (result.violations.length > 0) return result;
    if (force) draft.replace();
    else if (!draft.create()) throw alreadyExists(out);
    return result;
  };
  return withCleanup(
    () => input.explaining(convert),
    () => draft.discard(),
  );
}
