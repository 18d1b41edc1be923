import { Column } from "../tables/column.js";
import { TextSet } from "../tables/text-set.js";
import type { Flag } from "./violations.js";

/**
 * The nodes of one type, indexed by their old ids and their new ids. Most nodes keep their id, so both kinds
 * share one table. A node is identified by the table entry of its new id.
 */
export class NodeIds {
  readonly #ids = new TextSet();
  /** For each new id, the input line of its node. */
  readonly #lines = new Column();
  /** For each old id, the entry of its node, plus one. */
  readonly #nodes = new Column();
  readonly #isReported = new Column();
  /** True if a transform used an id that is both one node's old id and another node's new id. */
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

  /** Lets edges find the node by an old id. If one line made several nodes, the first node keeps the old id. */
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

  /** Finds the node that had this id, and returns it with its new id. */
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
