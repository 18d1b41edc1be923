// Takes finished rows: checks each against the whole proposed schema, and writes it.
import { keyOf, type Property, type TypeDef, type TypeKind } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { isBlobUri } from "../values/read.js";
import { startBackfill, type BackfillTarget } from "./backfill.js";
import { uniqueChecks, valueChecks } from "./checks.js";
import type { Counts } from "./counts.js";
import { startDedupe } from "./dedupe.js";
import { newIdInBatch, notMergeable } from "./faults.js";
import { startGraph, type OriginalIds } from "./graph.js";
import { startLoadFile, type LoadMeasure } from "./load-file.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import type { Write } from "./print.js";
import { Violations, type Violation } from "./violations.js";

export interface OutputFiles {
  /** Takes every row. */
  readonly write?: Write;
  /** Takes the rows that change. */
  readonly backfill?: BackfillTarget;
  /** Hears every row. */
  readonly see?: (row: NewRow) => void;
}

export interface OutputSettings {
  /** The types of whose like rows only the last is kept. */
  readonly deduped?: ReadonlySet<TypeDef>;
  /** The input is a batch, to be merged into a graph that holds more. */
  readonly isPartial?: boolean;
}

export interface OutputFindings {
  readonly violations: readonly Violation[];
  /** The node types of which a transform named an id that was one node's and is now another's. */
  readonly ambiguous: readonly string[];
  /** The edges with a minimum that some node has none of. */
  readonly lacked: readonly string[];
  /** Of the backfill if there is one, and else of all rows. */
  readonly measure: LoadMeasure;
  readonly blobUris: number;
  /** The vectors that are left for `embed`. */
  readonly emptyVectors: number;
}

/** Takes the rows of one type. */
export interface RowWriter {
  readonly checkValues: (row: NewRow) => void;
  /** Takes a row whose values are checked. */
  readonly place: (row: NewRow, original: OriginalIds) => void;
}

export interface Output {
  readonly writerOf: (type: TypeDef) => RowWriter;
  readonly violations: Violations;
  /** Call it before the first edge. */
  endNodes(): void;
  finish(): OutputFindings;
}

const indexesWhere = (type: TypeDef, test: (property: Property) => boolean): number[] =>
  propertiesOf(type).flatMap((property, index) => (test(property) ? index : []));

export function startOutput(
  comparison: Comparison,
  pending: ReadonlySet<Property>,
  counts: Counts,
  files: OutputFiles,
  { deduped, isPartial }: OutputSettings,
): Output {
  const schema = comparison.schemas.after;
  const { release } = comparison.engine;
  const violations = new Violations();
  const graph = startGraph(schema, release, violations, isPartial);
  const whole =
    files.write && startLoadFile(schema, release, isPartial ? "merge" : "overwrite", files.write);
  const backfill = files.backfill && startBackfill(comparison, files.backfill, violations, pending);
  const tally = { blobUris: 0, emptyVectors: 0 };

  const directWriter = (type: TypeDef): RowWriter => {
    const unique = uniqueChecks(type, violations);
    const count = counts.of(type);
    const settle = graph.settlerOf(type);
    const print = whole?.writerOf(type);
    const emit = backfill?.emitterOf(type);
    const flagMoved = violations.flagger(() => (isPartial ? newIdInBatch : notMergeable)(type));
    const blobs = indexesWhere(type, (property) => property.type.scalar === "Blob");
    const vectors = indexesWhere(type, (property) => pending.has(property));
    return {
      checkValues: valueChecks(type, release, violations, pending),
      place(row, original) {
        count.rowsOut++;
        if (!settle(row, original)) return;
        for (const check of unique) check(row);
        const isMoved = original.ids.length > 0 && row.id !== original.ids[0];
        if (isMoved) count.idsChanged++;
        if (isMoved && isPartial && type.kind === "node") flagMoved(row.line);
        else if (original.stored && (isMoved || original.stored.carried.type !== type))
          flagMoved(row.line);
        if (violations.found.length > 0) return;
        for (const index of blobs)
          if (isBlobUri((row.values[index] as string | undefined) ?? "")) tally.blobUris++;
        for (const index of vectors) if (row.values[index] === undefined) tally.emptyVectors++;
        print?.(row);
        emit?.(row, original.stored);
        files.see?.(row);
      },
    };
  };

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
      // A node that gives way need not fit. An edge may wait as text, which holds only what fits.
      return [
        type,
        { ...deduper, checkValues: type.kind === "node" ? (): void => undefined : checkValues },
      ];
    }),
  );
  const writerOf = cached((type: TypeDef): RowWriter => dedupers.get(type) ?? directWriter(type));

  function flush(kind: TypeKind): void {
    for (const [type, deduper] of dedupers) if (type.kind === kind) deduper.flush();
  }

  return {
    writerOf,
    violations,
    endNodes: () => flush("node"),
    finish() {
      flush("node");
      flush("edge");
      return {
        ...tally,
        lacked: graph.checkCardinalities(),
        violations: violations.found,
        ambiguous: graph.ambiguousTypes(),
        measure: (backfill ?? whole)?.finish() ?? { sizes: [] },
      };
    },
  };
}
