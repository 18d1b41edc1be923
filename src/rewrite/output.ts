// Takes finished rows: checks each against the whole proposed schema, and writes it.
import type { Release } from "../engine/releases.js";
import type { Constraint, Schema, TypeDef } from "../schema/model.js";
import { printConstraint } from "../schema/print.js";
import { cached } from "../text/cache.js";
import { clip } from "../text/words.js";
import { uniqueChecks, valueChecks, type LateCheck } from "./checks.js";
import type { Counts } from "./counts.js";
import { startGraph, type Past } from "./graph.js";
import type { NewRow } from "./new-row.js";
import { rowPrinter, type Write } from "./print.js";
import { Violations, type Violation } from "./violations.js";

export interface Findings {
  readonly violations: readonly Violation[];
  /** The constraints that could not be run on every value as the engine would run them. */
  readonly unchecked: readonly string[];
}

/** Takes the rows of one type. */
export interface Outlet {
  readonly checkValues: (row: NewRow) => void;
  /** Takes a row whose values are checked. */
  readonly place: (row: NewRow, past: Past) => void;
}

export interface Output {
  readonly outletOf: (type: TypeDef) => Outlet;
  finish(): Findings;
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
  const lateChecks: LateCheck[][] = [];

  const outletOf = cached((type: TypeDef): Outlet => {
    const unique = uniqueChecks(type, violations);
    lateChecks.push(unique);
    const [count, settle] = [counts.of(type), graph.settlerOf(type)];
    const print = rowPrinter(type, release.modernRows);
    return {
      checkValues: valueChecks(type, violations, (constraint) => doubted.set(constraint, type)),
      place(row, past) {
        count.rowsOut++;
        if (!settle(row, past)) return;
        for (const { see } of unique) see(row);
        if (past.ids.length > 0 && row.id !== past.ids[0]) count.idsChanged++;
        if (violations.found.length > 0) return;
        print(row, write);
        write("\n");
      },
    };
  });

  return {
    outletOf,
    finish() {
      for (const check of lateChecks.flat()) check.finish();
      graph.checkCardinalities();
      return {
        violations: violations.found,
        unchecked: Array.from(
          doubted,
          ([constraint, { name }]) => `${clip(printConstraint(constraint), 80)} of ${name}`,
        ),
      };
    },
  };
}
