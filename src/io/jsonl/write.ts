import type { Write } from "../../data/index.js";
import { openDraft, PRIVATE_FILE } from "../files/atomic.js";
import { withCleanup } from "../files/cleanup.js";
import { textBuffer } from "./text-buffer.js";

/** Writes a private file of any size. The file appears at `path` only once `produce` is done. */
export function writeRows(path: string, produce: (write: Write) => Promise<void>): Promise<void> {
  const draft = openDraft(path, PRIVATE_FILE);
  return withCleanup(
    async () => {
      const buffer = textBuffer((bytes) => draft.write(bytes));
      await produce(buffer.put);
      buffer.flush();
      draft.replace();
    },
    () => draft.discard(),
  );
}
