import { Column } from "./column.js";

/** Marks a code unit that is stored in the next two bytes. Any other code unit takes one byte. */
const WIDE = 0xff;
const MOST_BYTES = 2 ** 32 - 1;

export class TableFull extends Error {}

/** A list of texts, packed end to end in one byte array. */
export class TextList {
  #bytes = new Uint8Array(1024);
  readonly #ends = new Column();
  #used = 0;
  size = 0;

  #reserve(needed: number): void {
    if (needed > MOST_BYTES)
      throw new TableFull("the distinct ids or values of one check exceed the limit of 4 GB");
    const larger = new Uint8Array(Math.min(MOST_BYTES, Math.max(needed, this.#bytes.length * 2)));
    larger.set(this.#bytes.subarray(0, this.#used));
    this.#bytes = larger;
  }

  push(text: string): number {
    if (this.#used + text.length * 3 > this.#bytes.length)
      this.#reserve(this.#used + text.length * 3);
    const bytes = this.#bytes;
    let at = this.#used;
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit >= WIDE) {
        bytes[at++] = WIDE;
        bytes[at++] = unit >>> 8;
      }
      bytes[at++] = unit;
    }
    this.#used = at;
    this.#ends.set(++this.size, at);
    return this.size - 1;
  }

  #unitAt(at: number): number {
    const byte = this.#bytes[at] ?? 0;
    return byte === WIDE ? ((this.#bytes[at + 1] ?? 0) << 8) | (this.#bytes[at + 2] ?? 0) : byte;
  }

  holds(index: number, text: string): boolean {
    let at = this.#ends.get(index);
    for (let position = 0; position < text.length; position++) {
      const unit = text.charCodeAt(position);
      if (this.#unitAt(at) !== unit) return false;
      at += unit >= WIDE ? 3 : 1;
    }
    return at === this.#ends.get(index + 1);
  }

  at(index: number): string {
    let text = "";
    for (let at = this.#ends.get(index), end = this.#ends.get(index + 1); at < end;) {
      const unit = this.#unitAt(at);
      text += String.fromCharCode(unit);
      at += unit >= WIDE ? 3 : 1;
    }
    return text;
  }
}
