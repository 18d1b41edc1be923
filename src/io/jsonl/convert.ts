// Runs a rewrite from an export into files, which appear only if every row fits.
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  RowError,
  startRewrite,
  type Conversion,
  type OutputFiles,
  type Rewrite,
  type RewriteResult,
  type Write,
} from "../../data/index.js";
import type { Schema } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { openDraft, type Draft } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { alreadyExists, isTaken } from "../files/overwrite.js";
import { unlessStuck } from "../files/transform-module.js";
import type { ExportReader, LineVisitor, Progress } from "./read.js";
import { openSpool, type Spool } from "./spool.js";
import { textBuffer, type TextBuffer } from "./text-buffer.js";

export interface RewriteFiles {
  /** The file for every row. */
  readonly whole?: string;
  /** The file for the rows that change, and the schema that the graph has when they are loaded. */
  readonly backfill?: { readonly file: string; readonly schema: Schema };
  readonly see?: OutputFiles["see"];
  readonly showsAwaited?: boolean;
  readonly force?: boolean;
  /** The permission mode of the new files. */
  readonly mode?: number;
  /** The rows are converted and checked, but no output file is written. */
  readonly dryRun?: boolean;
}

export interface ConvertedExport extends RewriteResult {
  /** The size of the file that is to be loaded. */
  readonly bytes: number;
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

export function publishDraft(draft: Draft, path: string, force: boolean | undefined): void {
  if (force) draft.replace();
  else if (!draft.create()) throw alreadyExists(path);
}

export async function convertExport(
  comparison: Comparison,
  conversion: Conversion,
  input: ExportReader,
  { whole, backfill, see, showsAwaited, force, mode, dryRun }: RewriteFiles,
  progress?: Progress,
): Promise<ConvertedExport> {
  const drafts = new Map<string, Draft>();
  const buffers: TextBuffer[] = [];

  function open(path: string): Write {
    const draft = dryRun ? undefined : openDraft(path, mode);
    if (draft) drafts.set(path, draft);
    if (draft && !force && isTaken(path)) throw alreadyExists(path);
    const buffer = textBuffer((bytes) => draft?.write(bytes));
    buffers.push(buffer);
    return buffer.put;
  }

  async function convert(): Promise<ConvertedExport> {
    const files = {
      write: whole === undefined ? undefined : open(whole),
      backfill: backfill && { schema: backfill.schema, write: open(backfill.file) },
    };
    const spool = openSpool([...drafts.keys()][0] ?? join(tmpdir(), "edges"));
    const rewrite = startRewrite(comparison, conversion, {
      ...files,
      see,
      showsAwaited,
      hold: spool.hold,
    });
    await runPasses(rewrite, input, spool, progress);
    const result = {
      ...rewrite.finish(),
      bytes: buffers.map((buffer) => buffer.flush()).at(-1) ?? 0,
    };
    if (result.violations.length === 0)
      for (const [path, draft] of drafts) publishDraft(draft, path, force);
    return result;
  }

  return withCleanup(
    () => input.explaining(convert),
    () => drafts.forEach((draft) => draft.discard()),
  );
}
