// The tables of this folder keep their entries in typed arrays. A Map stops at 16.7 million
// entries, and the JavaScript heap not long after.

/** A growing array of unsigned 32-bit integers. An index that was never set holds 0. */
export class Column {
  #values = new Uint32Array(64);

  get(index: number): number {
    return index < this.#values.length ? (this.#values[index] ?? 0) : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.#values.length) {
      const larger = new Uint32Array(Math.max(index + 1, this.#values.length * 2));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[index] = value;
  }

  /** Adds one, and gives the new value. */
  increment(index: number): number {
    const value = this.get(index) + 1;
    this.set(index, value);
    return value;
  }
}
