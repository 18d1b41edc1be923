// Copies a load file's lines into the pieces that were planned for it.
import type { LoadMeasure } from "../../data/index.js";
import { besideOutput } from "../../plan/index.js";
import { openDraft, type Draft } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { publishDraft, type RewriteFiles } from "./convert.js";
import { exportReader } from "./read.js";
import { textBuffer, type TextBuffer } from "./text-buffer.js";

type Pieces = NonNullable<LoadMeasure["pieces"]>;

export const piecePaths = (file: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) =>
    besideOutput(file, `part-${String(index + 1).padStart(String(count).length, "0")}.jsonl`),
  );

export async function writePieces(
  file: string,
  lines: number,
  { count, ofLine }: Pieces,
  { force, mode }: Pick<RewriteFiles, "force" | "mode">,
): Promise<void> {
  const paths = piecePaths(file, count);
  const lastLines = new Map<number, number>();
  for (let line = 0; line < lines; line++) lastLines.set(ofLine(line), line);
  const open = new Map<number, { readonly draft: Draft; readonly buffer: TextBuffer }>();

  function copy(text: string, number: number): void {
    const index = ofLine(number - 1);
    const path = paths[index] ?? "";
    let piece = open.get(index);
    if (!piece) {
      const draft = openDraft(path, mode);
      open.set(index, (piece = { draft, buffer: textBuffer((bytes) => draft.write(bytes)) }));
    }
    piece.buffer.put(`${text}\n`);
    if (lastLines.get(index) !== number - 1) return;
    piece.buffer.flush();
    publishDraft(piece.draft, path, force);
    piece.draft.discard();
    open.delete(index);
  }

  await withCleanup(
    () => exportReader([file]).readLines(copy),
    () => open.forEach(({ draft }) => draft.discard()),
  );
}
