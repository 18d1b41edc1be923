import { TextList } from "./text-list.js";

/** FNV-1a, with the high bits folded into the low ones that pick a slot. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** Gives each distinct text an index, counting from 0. */
export class TextSet {
  readonly #texts = new TextList();
  /** Open addressing. A slot is two cells: a text's hash, and its index plus one. */
  #cells = new Int32Array(128);

  get size(): number {
    return this.#texts.size;
  }

  #cellOf(text: string, hash: number): number {
    const cells = this.#cells;
    const mask = cells.length - 2;
    for (let cell = (hash << 1) & mask; ; cell = (cell + 2) & mask) {
      const entry = cells[cell + 1] ?? 0;
      if (entry === 0 || (cells[cell] === hash && this.#texts.holds(entry - 1, text))) return cell;
    }
  }

  #grow(): void {
    const old = this.#cells;
    const cells = new Int32Array(old.length * 2);
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const hash = old[from] ?? 0;
      let cell = (hash << 1) & mask;
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask;
      cells[cell] = hash;
      cells[cell + 1] = old[from + 1] ?? 0;
    }
    this.#cells = cells;
  }

  /** Returns the index of a text, or -1 if the text was never added. */
  indexOf(text: string): number {
    return (this.#cells[this.#cellOf(text, hashOf(text)) + 1] ?? 0) - 1;
  }

  add(text: string): number {
    const hash = hashOf(text);
    const cell = this.#cellOf(text, hash);
    const entry = this.#cells[cell + 1] ?? 0;
    if (entry !== 0) return entry - 1;
    this.#cells[cell] = hash;
    this.#cells[cell + 1] = this.#texts.push(text) + 1;
    if (this.size * 3 > this.#cells.length) this.#grow();
    return this.size - 1;
  }

  at(index: number): string {
    return this.#texts.at(index);
  }
}
