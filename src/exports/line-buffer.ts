const FLUSH_LENGTH = 64 * 1024;

export interface LineBuffer {
  readonly add: (line: string) => void;
  /** Gives the number of bytes written in all. */
  flush(): number;
}

/** Gathers lines, since a write for each would take longer than converting it. */
export function lineBuffer(write: (bytes: Uint8Array) => void): LineBuffer {
  let [pending, written] = ["", 0];
  function flush(): number {
    const bytes = Buffer.from(pending);
    pending = "";
    write(bytes);
    return (written += bytes.length);
  }
  return {
    add(line) {
      pending += `${line}\n`;
      if (pending.length > FLUSH_LENGTH) flush();
    },
    flush,
  };
}
