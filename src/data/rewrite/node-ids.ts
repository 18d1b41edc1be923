import { Column } from "../tables/column.js";
import { TextSet } from "../tables/text-set.js";
import type { Flag } from "./violations.js";

/**
 * The nodes of one type, by their old ids and their new ones. Most keep theirs, so both kinds
 * share one table. A node is known by the entry of its new id.
 */
export class NodeIds {
  readonly #ids = new TextSet();
  /** For a new id: its node's line. */
  readonly #lines = new Column();
  /** For an old id: its node, plus one. */
  readonly #nodes = new Column();
  readonly #isReported = new Column();
  /** An id that may be old or new was one node's old id, and is another's new one. */
  wasAmbiguous = false;

  constructor(
    private readonly flagDuplicate: Flag,
    private readonly flagAmbiguous: Flag,
  ) {}

  /** A node without an id can have no edge, but must still be counted. */
  add(id: string | undefined, line: number): number {
    const node = this.#ids.add(id ?? `\0${this.#ids.size}`);
    const first = this.#lines.get(node);
    if (first === 0) {
      this.#lines.set(node, line);
    } else {
      if (this.#isReported.increment(node) === 1) this.flagDuplicate(first, id);
      this.flagDuplicate(line, id);
    }
    return node;
  }

  /** Lets edges find the node by an old id. Of the nodes made from one line, the first keeps it. */
  alias(node: number, id: string | undefined, oldId: string): void {
    const entry = oldId === id ? node : this.#ids.add(oldId);
    const holder = this.#nodes.get(entry) - 1;
    if (holder < 0) this.#nodes.set(entry, node + 1);
    else if (this.#lines.get(holder) !== this.#lines.get(node)) {
      if (this.#isReported.increment(holder) === 1)
        this.flagAmbiguous(this.#lines.get(holder), oldId);
      this.flagAmbiguous(this.#lines.get(node), oldId);
    }
  }

  /** The node that had this id, and what it is called now. */
  find(id: string, mayBeNew = false): { readonly node: number; readonly id: string } | undefined {
    const entry = this.#ids.indexOf(id);
    if (entry < 0) return undefined;
    const node = this.#nodes.get(entry) - 1;
    if (mayBeNew && node >= 0 && node !== entry && this.#lines.get(entry) > 0)
      this.wasAmbiguous = true;
    if (node >= 0) return { node, id: node === entry ? id : this.#ids.at(node) };
    return mayBeNew && this.#lines.get(entry) > 0 ? { node: entry, id } : undefined;
  }

  forEach(visit: (node: number, line: number) => void): void {
    for (let entry = 0; entry < this.#ids.size; entry++) {
      const line = this.#lines.get(entry);
      if (line > 0) visit(entry, line);
    }
  }
}
