// Counts the invalid values, to report the most common ones.
import { Misfit } from "../values/convert.js";
import { showValue } from "../values/text.js";

/** Values that first appear after this many others are not counted. */
const MOST_VALUES = 10_000;
const MOST_SHOWN = 5;

export class Commonest {
  readonly #counts = new Map<string, number>();

  add(value: unknown): void {
    const text = showValue(value instanceof Misfit ? value.value : value);
    const count = this.#counts.get(text);
    if (count !== undefined || this.#counts.size < MOST_VALUES)
      this.#counts.set(text, (count ?? 0) + 1);
  }

  top(): (readonly [value: string, count: number])[] {
    return [...this.#counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_SHOWN);
  }
}
