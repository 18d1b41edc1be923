import { typeOf } from "../../diff/index.js";
import { entityOf, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { compareText } from "../../support/index.js";

/** What a rewrite did to one type. */
export interface TypeCount {
  /** The type under its proposed name, or under its accepted name if it is dropped. */
  readonly entity: string;
  readonly renamedFrom: string | undefined;
  /** True if the plan has a change to this type. */
  readonly isEdited: boolean;
  rowsIn: number;
  rowsOut: number;
  /** The rows of a dropped type, and the rows that a transform or `--dedupe` drops. */
  rowsDiscarded: number;
  valuesDiscarded: number;
  /** How many of the discarded values the transform read, and so may have copied elsewhere. */
  valuesRead: number;
  /** How many of the discarded rows `--dedupe` dropped. */
  rowsDeduped: number;
  /** The rows that were reversed, or that the transform changed. */
  rowsEdited: number;
  idsChanged: number;
}

export const unchangedCount = (entity: string, rows: number): TypeCount => ({
  entity,
  renamedFrom: undefined,
  isEdited: false,
  rowsIn: rows,
  rowsOut: rows,
  rowsDiscarded: 0,
  valuesDiscarded: 0,
  valuesRead: 0,
  rowsDeduped: 0,
  rowsEdited: 0,
  idsChanged: 0,
});

/** Sorts the counts: nodes first and then edges, each by name. */
export const inTableOrder = (counts: Iterable<TypeCount>): TypeCount[] =>
  [...counts].sort(
    (a, b) =>
      compareText(b.entity.charAt(0), a.entity.charAt(0)) || compareText(a.entity, b.entity),
  );

export interface Counts {
  /** Takes a proposed type, or an accepted one that is dropped. */
  readonly of: (type: TypeDef) => TypeCount;
  /** The types that had or have rows. */
  all(): TypeCount[];
}

export function startCounts({ matching: { node, edge }, changes }: Comparison): Counts {
  const edited = new Set(changes.map(({ difference }) => typeOf(difference)));
  const pairs = [...node.pairs.values(), ...edge.pairs.values()];
  const oldNames = new Map(
    pairs
      .filter(({ before, after }) => before.name !== after.name)
      .map(({ before, after }) => [after, before.name]),
  );
  const counts = new Map<TypeDef, TypeCount>();
  return {
    of(type) {
      let count = counts.get(type);
      if (!count) {
        count = {
          ...unchangedCount(entityOf(type), 0),
          renamedFrom: oldNames.get(type),
          isEdited: edited.has(type),
        };
        counts.set(type, count);
      }
      return count;
    },
    all: () => inTableOrder(counts.values()),
  };
}
