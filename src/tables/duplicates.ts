import { Column } from "./column.js";
import { hashOf } from "./hash.js";
import { TextList } from "./text-list.js";

/**
 * Finds the rows that share a value. Values are only listed as they come: looking each up at once
 * would wait on memory for every row, while in one tight loop at the end the waits overlap.
 */
export class Duplicates {
  readonly #values = new TextList();
  readonly #hashes = new Column();
  readonly #tags = new Column();

  add(value: string, tag: number): void {
    const index = this.#values.push(value);
    this.#hashes.set(index, hashOf(value));
    this.#tags.set(index, tag);
  }

  /** Reports each row involved: the first with a value too, once a second comes. */
  forEach(report: (tag: number, value: string) => void): void {
    const { size } = this.#values;
    // Open addressing. A slot is two cells: a value's hash, and its first row plus one.
    const cells = new Uint32Array(4 * 2 ** Math.ceil(Math.log2(size + 1)));
    const isReported = new Uint8Array(size);
    const mask = cells.length - 2;
    for (let row = 0; row < size; row++) {
      const hash = this.#hashes.get(row);
      let cell = (hash << 1) & mask;
      let first = (cells[cell + 1] ?? 0) - 1;
      while (
        first >= 0 &&
        !(cells[cell] === hash && this.#values.holds(first, this.#values.at(row)))
      ) {
        cell = (cell + 2) & mask;
        first = (cells[cell + 1] ?? 0) - 1;
      }
      if (first < 0) {
        cells[cell] = hash;
        cells[cell + 1] = row + 1;
        continue;
      }
      const value = this.#values.at(row);
      if (!isReported[first]) report(this.#tags.get(first), value);
      isReported[first] = 1;
      report(this.#tags.get(row), value);
    }
  }
}
