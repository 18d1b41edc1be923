// Splits a file's rows into pieces that each fit one load, and that can be loaded in order.
import { LOAD_BYTES, MERGE_ROWS, type Release } from "../../engine/index.js";
import type { Schema, TypeDef } from "../../language/index.js";
import { addTo } from "../../support/index.js";
import { Column } from "../tables/column.js";
import type { LoadMeasure } from "./load-file.js";
import type { NewRow } from "./new-row.js";

/** A merge measures its rows again as it stages them, so a piece leaves some room. */
export const PIECE_BYTES = (LOAD_BYTES * 3) / 4;

export class Splitter {
  readonly #types: TypeDef[] = [];
  readonly #bytes = new Column();
  /** The rows that must be in the same load to satisfy a `@card` minimum, keyed by their source node. */
  readonly #groups = new Map<string, number[]>();
  readonly #isGrouped = new Column();
  /** For each type whose rows are grouped, the name of the source node's type. */
  readonly #sources = new Map<TypeDef, string>();

  constructor(
    { types }: Schema,
    { minimumBindsAllNodes }: Release,
    private readonly firstMode: "overwrite" | "merge",
  ) {
    for (const edge of types.edge.values()) {
      const source = types.node.get(edge.endpoints?.from.text ?? "");
      if (!source || edge.cardinality.min < (minimumBindsAllNodes ? 1 : 2)) continue;
      this.#sources.set(edge, source.name);
      if (minimumBindsAllNodes) this.#sources.set(source, source.name);
    }
  }

  add({ type, id, from }: NewRow, bytes: number): void {
    const line = this.#types.push(type) - 1;
    this.#bytes.set(line, bytes);
    const source = this.#sources.get(type);
    if (source === undefined) return;
    addTo(this.#groups, `${source} ${type.kind === "edge" ? from : (id ?? "")}`, line);
    this.#isGrouped.set(line, 1);
  }

  /**
   * Yields the groups of lines that must be loaded together. Nodes come before the edges that may lead to
   * them.
   */
  *#units(): Generator<readonly number[]> {
    for (const kind of ["node", "edge"]) {
      if (kind === "edge") yield* this.#groups.values();
      for (const [line, type] of this.#types.entries())
        if (type.kind === kind && this.#isGrouped.get(line) === 0) yield [line];
    }
  }

  split(): NonNullable<LoadMeasure["pieces"]> {
    const pieces = new Column();
    const rows = new Map<TypeDef | undefined, number>();
    let piece = 0;
    let used = 0;
    for (const unit of this.#units()) {
      const bytes = unit.reduce((sum, line) => sum + this.#bytes.get(line), 0);
      const countsRows = piece > 0 || this.firstMode === "merge";
      const isFull = (line: number): boolean =>
        (rows.get(this.#types[line]) ?? 0) + unit.length > MERGE_ROWS;
      if (used > 0 && (used + bytes > PIECE_BYTES || (countsRows && unit.some(isFull)))) {
        piece++;
        used = 0;
        rows.clear();
      }
      used += bytes;
      for (const line of unit) {
        pieces.set(line, piece);
        rows.set(this.#types[line], (rows.get(this.#types[line]) ?? 0) + 1);
      }
    }
    return { count: piece + 1, ofLine: (line) => pieces.get(line) };
  }
}
