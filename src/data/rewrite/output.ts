// Takes finished rows: checks each against the whole proposed schema, and writes it.
import type { Release } from "../../engine/index.js";
import {
  printConstraint,
  type Constraint,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { cached, clip } from "../../support/index.js";
import { uniqueChecks, valueChecks } from "./checks.js";
import type { Counts } from "./counts.js";
import { startGraph, type OriginalIds } from "./graph.js";
import type { NewRow } from "./new-row.js";
import { rowPrinter, type Write } from "./print.js";
import { Violations, type Violation } from "./violations.js";

export interface OutputFaults {
  readonly violations: readonly Violation[];
  /** The patterns that do not compile, and that some value would have met. */
  readonly unchecked: readonly string[];
  /** The node types of which a transform named an id that was one node's and is now another's. */
  readonly ambiguous: readonly string[];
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
  finish(): OutputFaults;
}

export function startOutput(
  schema: Schema,
  release: Release,
  counts: Counts,
  write: Write,
): Output {
  const violations = new Violations();
  const graph = startGraph(schema, violations);
  const doubted = new Map<Constraint, TypeDef>();

  const writerOf = cached((type: TypeDef): RowWriter => {
    const unique = uniqueChecks(type, violations);

    const count = counts.of(type);
    const settle = graph.settlerOf(type);
    const print = rowPrinter(type, release.modernRows);
    return {
      checkValues: valueChecks(type, violations, (constraint) => doubted.set(constraint, type)),
      place(row, original) {
        count.rowsOut++;
        if (!settle(row, original)) return;
        for (const check of unique) check(row);
        if (original.ids.length > 0 && row.id !== original.ids[0]) count.idsChanged++;
        if (violations.found.length > 0) return;
        print(row, write);
        write("\n");
      },
    };
  });

  return {
    writerOf,
    violations,
    finish() {
      graph.checkCardinalities();
      return {
        violations: violations.found,
        ambiguous: graph.ambiguousTypes(),
        unchecked: Array.from(
          doubted,
          ([constraint, { name }]) => `${clip(printConstraint(constraint), 80)} of ${name}`,
        ),
      };
    },
  };
}
