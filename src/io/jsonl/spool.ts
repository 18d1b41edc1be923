// Keeps numbered lines on disk until they can be used.
import { closeSync, read, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { attempt } from "../../support/index.js";
import { openNameless } from "../files/private.js";
import { CHUNK_BYTES } from "./bytes.js";
import { lineBatches } from "./lines.js";
import type { LineVisitor, Progress } from "./read.js";
import { textBuffer } from "./text-buffer.js";

export interface Spool {
  readonly hold: (text: string, line: number) => void;
  replay(visit: LineVisitor, progress?: Progress): Promise<void>;
  close(): void;
}

/**
 * The spool file is created beside `path`, since the folder for temporary files is often small, or in memory.
 */
export function openSpool(path: string): Spool {
  const writing = <T>(operation: () => T): T => attempt("write", path, operation);
  const descriptor = openNameless(dirname(path));
  const buffer = textBuffer((bytes) => writing(() => writeFileSync(descriptor, bytes)));
  let position = 0;

  async function* chunks(): AsyncIterable<Buffer> {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const { bytesRead } = await promisify(read)(descriptor, chunk, 0, CHUNK_BYTES, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield chunk.subarray(0, bytesRead);
    }
  }

  return {
    hold(text, line) {
      buffer.put(`${line} `);
      buffer.put(text);
      buffer.put("\n");
    },
    async replay(visit, progress) {
      const size = buffer.flush();
      let count = 0;
      for await (const lines of lineBatches(chunks())) {
        for (const entry of lines) {
          const waiting = visit(entry.slice(entry.indexOf(" ") + 1), parseInt(entry));
          if (waiting) await waiting;
        }
        count += lines.length;
        progress?.(count, position / size);
      }
    },
    close: () => closeSync(descriptor),
  };
}
