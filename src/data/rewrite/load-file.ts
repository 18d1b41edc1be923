// A file for the engine's `load`: its rows, its size as the engine sees it, and its pieces if it needs any.
import { LOAD_BYTES, MERGE_ROWS, type Release } from "../../engine/index.js";
import { entityOf, type Schema, type TypeDef } from "../../language/index.js";
import { isEmbedded } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { lineTooLong } from "./faults.js";
import { AWAITED, propertiesOf, type NewRow } from "./new-row.js";
import { rowPrinter, type RowForm, type Write } from "./print.js";
import { PIECE_BYTES, Splitter } from "./splitter.js";
import type { Violations } from "./violations.js";

export interface LoadSize {
  readonly entity: string;
  rows: number;
  bytes: number;
}

export interface LoadMeasure {
  readonly sizes: readonly LoadSize[];
  readonly inexactFloats?: number;
  /** The size of the file, if it goes to a server. */
  readonly servedBytes?: number;
  /**
   * The raised limit that a single load needs, if the file is over the default limit and the release can
   * raise it.
   */
  readonly maxBytes?: number;
  /** Set if the file is too large for one load. It gives each line's piece, counting from 0. */
  readonly pieces?: { readonly count: number; readonly ofLine: (index: number) => number };
}

export const rowsToLoad = ({ sizes }: LoadMeasure): number =>
  sizes.reduce((sum, { rows }) => sum + rows, 0);

export interface LoadFile {
  readonly writerOf: (type: TypeDef) => (row: NewRow) => void;
  finish(): LoadMeasure;
}

/** The settings that all the files of one conversion share. */
export interface Loading {
  readonly release: Release;
  readonly violations: Violations;
  readonly showsAwaited: boolean;
  /** The load goes through a server, which limits the size of the file and cannot raise a limit. */
  readonly isServed: boolean;
}

/** The most bytes that one number of a computed vector takes in a file. */
const NUMBER_BYTES = 24;

/** When written, a value takes at most this many times its size in memory. The worst case is `\u0001`. */
const MOST_GROWTH = 6;

const encoder = new TextEncoder();

/** Gives the bytes of a row's line, once the engine's `embed` has filled its empty vectors. */
function lineMeasurer(type: TypeDef, form: RowForm): (row: NewRow) => number {
  const print = rowPrinter(type, { ...form, onInexact: undefined });
  const dimensions = propertiesOf(type).map((one) =>
    isEmbedded(one) ? (one.type.dimension ?? 0) : 0,
  );
  return (row) => {
    let line = "\n";
    print(row, (text) => (line += text));
    const isEmpty = (index: number): boolean => (row.values[index] ?? AWAITED) === AWAITED;
    return dimensions.reduce(
      (sum, count, index) => sum + (isEmpty(index) ? count * NUMBER_BYTES : 0),
      encoder.encode(line).length,
    );
  };
}

export function startLoadFile(
  schema: Schema,
  mode: "overwrite" | "merge",
  write: Write,
  { release, violations, showsAwaited, isServed }: Loading,
): LoadFile {
  const sizes: LoadSize[] = [];
  let inexactFloats = 0;
  let servedBytes = 0;
  const form = {
    isModern: release.modernRows,
    showsAwaited,
    onInexact: (): number => inexactFloats++,
  };
  const canRaise = mode === "overwrite" && release.raisesLoadLimit && !isServed;
  const splitter = canRaise ? undefined : new Splitter(schema, release, mode);

  const writerOf = cached((type: TypeDef) => {
    const print = rowPrinter(type, form);
    const size = { entity: entityOf(type), rows: 0, bytes: 0 };
    sizes.push(size);
    const measureLine = lineMeasurer(type, form);
    const flagTooLong = violations.flagger(() => lineTooLong(type));
    return (row: NewRow): void => {
      const bytes = print(row, write);
      write("\n");
      size.rows++;
      size.bytes += bytes;
      const lineBytes = isServed || bytes * MOST_GROWTH > LOAD_BYTES ? measureLine(row) : 0;
      if (lineBytes > LOAD_BYTES) flagTooLong(row.line);
      if (isServed) servedBytes += lineBytes;
      splitter?.add(row, isServed ? Math.max(bytes, lineBytes) : bytes);
    };
  });

  function finish(): LoadMeasure {
    const largest = sizes.reduce((most, { bytes }) => Math.max(most, bytes), 0);
    const total = sizes.reduce((sum, { bytes }) => sum + bytes, 0);
    const fits =
      mode === "overwrite"
        ? largest <= LOAD_BYTES
        : total <= PIECE_BYTES && sizes.every(({ rows }) => rows <= MERGE_ROWS);
    // A migration adds its own record to the file of a merge.
    if (fits && servedBytes <= (mode === "merge" ? PIECE_BYTES : LOAD_BYTES)) return { sizes };
    return splitter
      ? { sizes, pieces: splitter.split() }
      : { sizes, maxBytes: Math.ceil(largest / LOAD_BYTES) * LOAD_BYTES };
  }

  return { writerOf, finish: () => ({ ...finish(), inexactFloats, servedBytes }) };
}
