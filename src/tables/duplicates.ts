import { Column } from "./column.js";
import { hashOf, TextSet } from "./text-set.js";

/** Holds the tag of each distinct value's first row. Indexes are set in order, from 0. */
export interface Firsts<Tag> {
  set(index: number, tag: Tag): void;
  get(index: number): Tag;
}

const BATCH = 256;

/**
 * Finds the rows that share a value: the first of them too, once a second comes. Values are looked
 * up in batches, since one at a time each would wait on memory.
 */
export class Duplicates<Tag> {
  readonly #values = new TextSet();
  readonly #isReported = new Column();
  readonly #hashes = new Int32Array(BATCH);
  #waiting: { readonly value: string; readonly tag: Tag }[] = [];
  /** Kept so that the compiler cannot drop the prefetch. */
  prefetched = 0;

  constructor(
    private readonly firsts: Firsts<Tag>,
    private readonly report: (tag: Tag, value: string) => void,
  ) {}

  add(value: string, tag: Tag): void {
    this.#hashes[this.#waiting.length] = hashOf(value);
    if (this.#waiting.push({ value, tag }) === BATCH) this.flush();
  }

  /** Call it after the last row. */
  flush(): void {
    this.prefetched = this.#values.prefetch(this.#hashes);
    this.#waiting.forEach(({ value, tag }, place) => {
      const known = this.#values.size;
      const index = this.#values.add(value, this.#hashes[place]);
      if (index === known) {
        this.firsts.set(index, tag);
        return;
      }
      if (this.#isReported.increment(index) === 1) this.report(this.firsts.get(index), value);
      this.report(tag, value);
    });
    this.#waiting = [];
  }
}
