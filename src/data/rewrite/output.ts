// Takes finished rows: checks each against the whole proposed schema, and writes it.
import { endNode, entityOf, keyOf, type Property, type TypeDef } from "../../language/index.js";
import { isEmbedded, type Comparison } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { isBlobUri } from "../values/read.js";
import { startBackfill, type BackfillTarget } from "./backfill.js";
import { uniqueChecks, valueChecks } from "./checks.js";
import type { Counts } from "./counts.js";
import { startDedupe } from "./dedupe.js";
import { newIdInBatch, notMergeable } from "./faults.js";
import { startGraph, type OriginalIds } from "./graph.js";
import { startLoadFile, type LoadMeasure } from "./load-file.js";
import { startKeyOrder } from "./key-order.js";
import { AWAITED, propertiesOf, type NewRow } from "./new-row.js";
import type { Write } from "./print.js";
import { Violations, type Violation } from "./violations.js";

export interface OutputFiles {
  /** Writes the file that holds every row. */
  readonly write?: Write;
  /** The target for the rows that change. */
  readonly backfill?: BackfillTarget;
  /** Called with every row. */
  readonly see?: (row: NewRow) => void;
  /** A vector that is still to be computed is written as `[]`, so that only those get computed. */
  readonly showsAwaited?: boolean;
}

/** The part of a graph that a migration in place looks at. */
export interface Scope {
  /** The accepted types whose rows are converted. It is undefined if all types are converted. */
  readonly read: ReadonlySet<TypeDef> | undefined;
  /** The proposed types whose rows must fit. A type whose rows a transform changes must fit too. */
  readonly touched: ReadonlySet<TypeDef>;
}

export interface OutputSettings {
  readonly scope?: Scope;
  /** The types named by `--dedupe`. Of their duplicate rows, only the last is kept. */
  readonly deduped?: ReadonlySet<TypeDef>;
  /** The input is a batch, to be merged into a graph that holds more. */
  readonly isPartial?: boolean;
  /** The output is loaded through a server. */
  readonly isServed?: boolean;
}

interface VectorTally {
  awaited: number;
  empty: number;
}

export interface OutputFindings {
  readonly violations: readonly Violation[];
  /** The node types in which a transform used an id that belonged to one node and now belongs to another. */
  readonly ambiguous: readonly string[];
  /** The edge types that have a `@card` minimum, and of which some node has no edge at all. */
  readonly lacked: readonly string[];
  /** The size of the backfill if there is one, and otherwise the size of all rows. */
  readonly measure: LoadMeasure;
  /** A transform changed, added or dropped some row. */
  readonly isTransformed: boolean;
  /** The proposed types, as entities, that have rows in the backfill or in the file of all rows. */
  readonly written: ReadonlySet<string>;
  readonly blobUris: number;
  /** The number of vectors that are left for `embed` to compute. */
  readonly emptyVectors: number;
  /** For each @embed property: the rows that wait for a vector, and those that must stay without one. */
  readonly vectors: ReadonlyMap<Property, VectorTally>;
}

/** Takes the rows of one type. */
export interface RowWriter {
  readonly checkValues: (row: NewRow) => void;
  /** Writes a row whose values have been checked. */
  readonly place: (row: NewRow, original: OriginalIds) => void;
}

export interface Output {
  readonly writerOf: (type: TypeDef) => RowWriter;
  readonly violations: Violations;
  /** Notes that a transform changed, added or dropped a row of this type. */
  readonly touch: (type: TypeDef) => void;
  /** Must be called before the first edge is written. */
  endNodes(): void;
  finish(): OutputFindings;
}

const indexesWhere = (type: TypeDef, test: (property: Property) => boolean): number[] =>
  propertiesOf(type).flatMap((property, index) => (test(property) ? index : []));

export function startOutput(
  comparison: Comparison,
  counts: Counts,
  files: OutputFiles,
  { deduped, isPartial, scope, isServed = false }: OutputSettings,
): Output {
  const schema = comparison.schemas.after;
  const { release } = comparison.engine;
  const pairs = new Map(
    [comparison.matching.node, comparison.matching.edge].flatMap((kind) =>
      Array.from(kind.pairs.values(), (pair) => [pair.after, pair] as const),
    ),
  );
  const transformed = new Set<TypeDef>();
  const checked = new Set(Array.from(scope?.touched ?? [], (type) => entityOf(type)));
  const isChecked = (entity: string): boolean => !scope || checked.has(entity);
  const violations = new Violations(isChecked);
  const hasAllRows = (type: TypeDef): boolean => {
    const stored = pairs.get(type)?.before;
    return !isPartial && (!stored || (scope?.read?.has(stored) ?? true));
  };
  const graph = startGraph(schema, release, violations, hasAllRows);
  const loading = { release, violations, isServed, showsAwaited: files.showsAwaited ?? false };
  const mode = isPartial ? "merge" : "overwrite";
  const whole = files.write && startLoadFile(schema, mode, files.write, loading);
  const backfill = files.backfill && startBackfill(comparison, files.backfill, loading);
  const vectors = new Map<Property, VectorTally>();
  const written = new Set<TypeDef>();
  let blobUris = 0;
  /** New rows whose ids depend on an order of key members that no stored row has shown yet. */
  const waiting = { node: [] as (() => void)[], edge: [] as (() => void)[] };

  function vectorCounter(type: TypeDef): (row: NewRow) => void {
    const tallies = propertiesOf(type).flatMap((property, index) => {
      if (!isEmbedded(property)) return [];
      const tally = { awaited: 0, empty: 0 };
      vectors.set(property, tally);
      return { index, tally };
    });
    return ({ values }) => {
      for (const { index, tally } of tallies) {
        if (values[index] === AWAITED) tally.awaited++;
        else if (values[index] === undefined) tally.empty++;
      }
    };
  }

  function directWriter(type: TypeDef): RowWriter {
    const unique = uniqueChecks(type, violations);
    const count = counts.of(type);
    const pair = pairs.get(type);
    const order = backfill && pair && startKeyOrder(pair);
    const settle = graph.settlerOf(type, order);
    const print = whole?.writerOf(type);
    const emit = backfill?.emitterOf(type);
    const flagMoved = violations.flagger(() => (isPartial ? newIdInBatch : notMergeable)(type));
    const blobs = indexesWhere(type, (property) => property.type.scalar === "Blob");
    const countVectors = vectorCounter(type);

    function place(row: NewRow, original: OriginalIds): void {
      count.rowsOut++;
      if (!settle(row, original)) return;
      for (const check of unique) check(row);
      const isMoved = original.ids.length > 0 && row.id !== original.ids[0];
      if (isMoved) count.idsChanged++;
      if (isMoved && isPartial && type.kind === "node") flagMoved(row.line);
      else if (original.stored && (isMoved || original.stored.carried.type !== type))
        flagMoved(row.line);
      if (violations.isFatal) return;
      print?.(row);
      files.see?.(row);
      if (emit && !emit(row, original.stored)) return;
      written.add(type);
      countVectors(row);
      for (const index of blobs)
        if (isBlobUri((row.values[index] as string | undefined) ?? "")) blobUris++;
    }

    function placeInOrder(row: NewRow, original: OriginalIds): void {
      const stored = original.stored?.carried;
      if (stored?.type === type) order?.learn(stored);
      if (stored || order?.isKnown()) place(row, original);
      else waiting[type.kind === "node" ? "node" : "edge"].push(() => place(row, original));
    }

    return {
      checkValues: valueChecks(type, release, violations),
      place: order ? placeInOrder : place,
    };
  }

  const dedupers = new Map(
    Array.from(deduped ?? [], (type) => {
      const count = counts.of(type);
      const flagStored = violations.flagger(() => notMergeable(type));
      const { checkValues, place } = directWriter(type);
      const checkAndPlace: RowWriter["place"] = (row, original) => {
        checkValues(row);
        place(row, original);
      };
      const deduper = startDedupe(
        type,
        graph.withNewEnds,
        type.kind === "node" ? checkAndPlace : place,
        (loser, winner) => {
          count.rowsDiscarded++;
          count.rowsDeduped++;
          if (loser.original.stored && keyOf(type).length === 0 && loser.row.id !== winner.row.id)
            flagStored(loser.row.line);
        },
      );
      // A node that is dropped as a duplicate need not be valid, so only the surviving nodes are checked. An
      // edge is checked at once, because it may be held as text, which keeps only valid values.
      return [
        type,
        { ...deduper, checkValues: type.kind === "node" ? (): void => undefined : checkValues },
      ];
    }),
  );
  const writerOf = cached((type: TypeDef): RowWriter => dedupers.get(type) ?? directWriter(type));

  function flush(kind: "node" | "edge"): void {
    for (const [type, deduper] of dedupers) if (type.kind === kind) deduper.flush();
    if (waiting[kind].length > 0) for (const place of waiting[kind].splice(0)) place();
  }

  // A new node may lack an edge that it needs, so its edges are checked although they are untouched.
  const isCardinalityChecked = (edge: TypeDef): boolean =>
    isChecked(entityOf(edge)) || transformed.has(endNode(schema, edge, "from"));

  return {
    writerOf,
    violations,
    touch(type) {
      if (!transformed.has(type)) checked.add(entityOf(type));
      transformed.add(type);
    },
    endNodes: () => flush("node"),
    finish() {
      flush("node");
      flush("edge");
      return {
        isTransformed: transformed.size > 0,
        written: new Set(Array.from(written, (type) => entityOf(type))),
        blobUris,
        vectors,
        emptyVectors: [...vectors.values()].reduce((sum, { awaited }) => sum + awaited, 0),
        lacked: graph.checkCardinalities(isCardinalityChecked),
        violations: violations.found,
        ambiguous: graph.ambiguousTypes(),
        measure: (backfill ?? whole)?.finish() ?? { sizes: [] },
      };
    },
  };
}
