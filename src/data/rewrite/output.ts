// Takes finished rows: checks each against the whole proposed schema, and writes it.
import type { Property, TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { isBlobUri } from "../values/read.js";
import { startBackfill, type BackfillTarget } from "./backfill.js";
import { uniqueChecks, valueChecks } from "./checks.js";
import type { Counts } from "./counts.js";
import { notMergeable } from "./faults.js";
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
  finish(): OutputFindings;
}

const indexesWhere = (type: TypeDef, test: (property: Property) => boolean): number[] =>
  propertiesOf(type).flatMap((property, index) => (test(property) ? index : []));

export function startOutput(
  comparison: Comparison,
  pending: ReadonlySet<Property>,
  counts: Counts,
  files: OutputFiles,
): Output {
  const schema = comparison.schemas.after;
  const { release } = comparison.engine;
  const violations = new Violations();
  const graph = startGraph(schema, release, violations);
  const whole = files.write && startLoadFile(schema, release, "overwrite", files.write);
  const backfill = files.backfill && startBackfill(comparison, files.backfill, violations, pending);
  const tally = { blobUris: 0, emptyVectors: 0 };

  const writerOf = cached((type: TypeDef): RowWriter => {
    const unique = uniqueChecks(type, violations);
    const count = counts.of(type);
    const settle = graph.settlerOf(type);
    const print = whole?.writerOf(type);
    const emit = backfill?.emitterOf(type);
    const flagMoved = violations.flagger(() => notMergeable(type));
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
        if (original.stored && (isMoved || original.stored.carried.type !== type))
          flagMoved(row.line);
        if (violations.found.length > 0) return;
        for (const index of blobs)
          if (isBlobUri((row.values[index] as string | undefined) ?? "")) tally.blobUris++;
        for (const index of vectors) if (row.values[index] === undefined) tally.emptyVectors++;
        print?.(row);
        emit?.(row, original.stored);
      },
    };
  });

  return {
    writerOf,
    violations,
    finish: () => ({
      ...tally,
      lacked: graph.checkCardinalities(),
      violations: violations.found,
      ambiguous: graph.ambiguousTypes(),
      measure: (backfill ?? whole)?.finish() ?? { sizes: [] },
    }),
  };
}
