import { Column } from "./column.js";
import { TextSet } from "./text-set.js";

/** Finds the rows that share a value: the first of them too, once a second comes. */
export class Duplicates {
  readonly #values = new TextSet();
  /** The tag of each value's first row, until it has been reported. */
  readonly #firsts = new Column();

  /** `report` gets the tag of each row involved. Tags count from 1. */
  constructor(private readonly report: (tag: number) => void) {}

  /** Says whether the value is new. */
  add(value: string, tag: number): boolean {
    const known = this.#values.size;
    const index = this.#values.add(value);
    if (index === known) {
      this.#firsts.set(index, tag);
      return true;
    }
    const first = this.#firsts.get(index);
    if (first !== 0) this.report(first);
    this.#firsts.set(index, 0);
    this.report(tag);
    return false;
  }
}
