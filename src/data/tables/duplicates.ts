import { Column } from "./column.js";
import { TextSet } from "./text-set.js";

/** Holds the tag of each distinct value's first row. Indexes are set in order, from 0. */
export interface Firsts<Tag> {
  set(index: number, tag: Tag): void;
  get(index: number): Tag;
}

/** Reports every row that shares a value. The first such row is reported when the second arrives. */
export class Duplicates<Tag> {
  readonly #values = new TextSet();
  readonly #isReported = new Column();

  constructor(
    private readonly firsts: Firsts<Tag>,
    private readonly report: (tag: Tag, value: string) => void,
  ) {}

  add(value: string, tag: Tag): void {
    const known = this.#values.size;
    const index = this.#values.add(value);
    if (index === known) {
      this.firsts.set(index, tag);
      return;
    }
    if (this.#isReported.increment(index) === 1) this.report(this.firsts.get(index), value);
    this.report(tag, value);
  }
}
