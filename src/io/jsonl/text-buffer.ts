const CAPACITY = 256 * 1024;
const SHORT = 48;
const MOST_BYTES_A_UNIT = 3;

export interface TextBuffer {
  readonly put: (text: string) => void;
  /** Gives the number of bytes written in all. */
  flush(): number;
}

/**
 * Gathers pieces of text as UTF-8. Joining them into strings first would take longer than
 * converting the rows. `write` must be done with the bytes when it returns.
 */
export function textBuffer(write: (bytes: Uint8Array) => void): TextBuffer {
  const bytes = Buffer.allocUnsafe(CAPACITY);
  let used = 0;
  let written = 0;

  function flush(whole = bytes.subarray(0, used)): number {
    used = 0;
    write(whole);
    return (written += whole.length);
  }

  /** For a short text this is faster than a call into Node. Says whether all of it was ASCII. */
  function putAscii(text: string): boolean {
    let at = used;
    let seen = 0;
    for (let index = 0; index < text.length; index++) seen |= bytes[at++] = text.charCodeAt(index);
    if (seen < 0x80) used = at;
    return seen < 0x80;
  }

  return {
    put(text) {
      const room = text.length * MOST_BYTES_A_UNIT;
      if (used + room > CAPACITY) flush();
      if (room > CAPACITY) flush(Buffer.from(text));
      else if (text.length > SHORT || !putAscii(text)) used += bytes.write(text, used);
    },
    flush: () => flush(),
  };
}
