// Takes finished rows: checks each against the whole proposed schema, and writes it.
import type { Release } from "../engine/releases.js";
import type { Constraint, Schema, TypeDef } from "../schema/model.js";
import { printConstraint } from "../schema/print.js";
import { cached } from "../text/cache.js";
import { clip } from "../text/words.js";
import { uniqueChecks, valueChecks } from "./checks.js";
import type { Counts } from "./counts.js";
import { startGraph, type Past } from "./graph.js";
import type { NewRow } from "./new-row.js";
import { rowPrinter } from "./print.js";
import { Violations, type Violation } from "./violations.js";

export interface Findings {
  readonly violations: readonly Violation[];
  /** The constraints that could not be run on every value as the engine would run them. */
  readonly unchecked: readonly string[];
}

export interface Output {
  checkValues(row: NewRow): void;
  /** Takes a row whose values are checked. */
  place(row: NewRow, past: Past): void;
  finish(): Findings;
}

export function startOutput(
  schema: Schema,
  release: Release,
  counts: Counts,
  write: (line: string) => void,
): Output {
  const violations = new Violations();
  const [graph, print] = [startGraph(schema, violations), rowPrinter(release.modernRows)];
  const doubted = new Map<Constraint, TypeDef>();
  const stateOf = cached((type: TypeDef) => ({
    checkValues: valueChecks(type, violations, (constraint) => doubted.set(constraint, type)),
    checkUnique: uniqueChecks(type, violations),
    count: counts.of(type),
  }));

  return {
    checkValues: (row) => stateOf(row.type).checkValues(row),
    place(row, past) {
      const { checkUnique, count } = stateOf(row.type);
      count.rowsOut++;
      if (!graph.settle(row, past)) return;
      checkUnique(row);
      if (past.ids.length > 0 && row.id !== past.ids[0]) count.idsChanged++;
      if (violations.found.length === 0) write(print(row));
    },
    finish() {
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
