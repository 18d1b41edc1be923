// A file for the engine's `load`: its rows, its size as the engine sees it, and its pieces if it needs any.
import { LOAD_BYTES, MERGE_ROWS, type Release } from "../../engine/index.js";
import { entityOf, type Schema, type TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { NewRow } from "./new-row.js";
import { rowPrinter, type Write } from "./print.js";
import { PIECE_BYTES, Splitter } from "./splitter.js";

export interface LoadSize {
  readonly entity: string;
  rows: number;
  bytes: number;
}

export interface LoadMeasure {
  readonly sizes: readonly LoadSize[];
  readonly inexactFloats?: number;
  /** The limit that the one load needs, if the release can raise it and must. */
  readonly maxBytes?: number;
  /** For a file that no one load takes: each line's piece, counting from 0. */
  readonly pieces?: { readonly count: number; readonly ofLine: (index: number) => number };
}

export const rowsToLoad = ({ sizes }: LoadMeasure): number =>
  sizes.reduce((sum, { rows }) => sum + rows, 0);

export interface LoadFile {
  readonly writerOf: (type: TypeDef) => (row: NewRow) => void;
  finish(): LoadMeasure;
}

export function startLoadFile(
  schema: Schema,
  release: Release,
  mode: "overwrite" | "merge",
  write: Write,
  showsAwaited = false,
): LoadFile {
  const sizes: LoadSize[] = [];
  let inexactFloats = 0;
  const form = {
    isModern: release.modernRows,
    showsAwaited,
    onInexact: (): number => inexactFloats++,
  };
  const canRaise = mode === "overwrite" && release.raisesLoadLimit;
  const splitter = canRaise ? undefined : new Splitter(schema, release, mode);

  const writerOf = cached((type: TypeDef) => {
    const print = rowPrinter(type, form);
    const size = { entity: entityOf(type), rows: 0, bytes: 0 };
    sizes.push(size);
    return (row: NewRow): void => {
      const bytes = print(row, write);
      write("\n");
      size.rows++;
      size.bytes += bytes;
      splitter?.add(row, bytes);
    };
  });

  function finish(): LoadMeasure {
    const largest = sizes.reduce((most, { bytes }) => Math.max(most, bytes), 0);
    const total = sizes.reduce((sum, { bytes }) => sum + bytes, 0);
    const fits =
      mode === "overwrite"
        ? largest <= LOAD_BYTES
        : total <= PIECE_BYTES && sizes.every(({ rows }) => rows <= MERGE_ROWS);
    if (fits) return { sizes };
    return splitter
      ? { sizes, pieces: splitter.split() }
      : { sizes, maxBytes: Math.ceil(largest / LOAD_BYTES) * LOAD_BYTES };
  }

  return { writerOf, finish: () => ({ ...finish(), inexactFloats }) };
}
