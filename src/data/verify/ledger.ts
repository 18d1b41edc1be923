// Records the rows that a graph should have, and checks the graph's actual rows against them.
import { entityOf, type TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { NewRow } from "../rewrite/new-row.js";
import { Column } from "../tables/column.js";
import { TextSet } from "../tables/text-set.js";
import { MUST_COMPUTE, NO_VECTOR, rowChecksum, rowDigester, type Digest } from "./digest.js";

export interface Discrepancy {
  readonly entity: string;
  readonly kind: "missing" | "unexpected" | "different";
  rows: number;
  readonly ids: string[];
}

export interface LedgerResult {
  readonly discrepancies: readonly Discrepancy[];
  /** The number of F64 values that differ in their last bit, which a load can cause. */
  readonly shiftedFloats: number;
}

export interface Ledger {
  readonly expect: (row: NewRow) => void;
  readonly check: (row: NewRow) => void;
  /** For each type, a sum over its expected rows that does not depend on their order. */
  checksums(): Map<string, number>;
  /** Ends the check. `entities` names the types whose rows were all checked. */
  finish(entities: ReadonlySet<string>): LedgerResult;
}

const MOST_IDS = 5;

/** Allows two rounding steps, because `embed` and `load` each read the number once. */
const isNeighbour = (a: number, b: number): boolean =>
  Math.abs(a - b) <= Math.max(Math.abs(a) * Number.EPSILON * 2, Number.MIN_VALUE * 2);

const CHECKSUM_RANGE = 2 ** 52;

/** Set `mayGainVectors` if the expected rows do not show which of their empty vectors will be computed. */
export function startLedger({ mayGainVectors = false } = {}): Ledger {
  const discrepancies = new Map<string, Discrepancy>();
  let numbers = new Float64Array(1024);
  let used = 0;
  let shiftedFloats = 0;
  const types: TypeDef[] = [];
  const tableOf = cached((type: TypeDef) => {
    types.push(type);
    const low = new Column();
    const high = new Column();
    const start = new Column();
    const seen = new Column();
    return { digestOf: rowDigester(type), ids: new TextSet(), low, high, start, seen, sum: 0 };
  });

  function note(type: TypeDef, kind: Discrepancy["kind"], id: string): void {
    const entity = entityOf(type);
    const found = discrepancies.get(`${entity} ${kind}`) ?? { entity, kind, rows: 0, ids: [] };
    discrepancies.set(`${entity} ${kind}`, found);
    if (found.rows++ < MOST_IDS) found.ids.push(id);
  }

  function keep(value: number): void {
    if (used === numbers.length) {
      const larger = new Float64Array(used * 2);
      larger.set(numbers);
      numbers = larger;
    }
    numbers[used++] = value;
  }

  function agrees({ floats, vectors }: Digest, start: number): boolean {
    let at = start;
    for (const value of floats) {
      const wanted = numbers[at++] as number;
      if (value === wanted) continue;
      if (!isNeighbour(wanted, value)) return false;
      shiftedFloats++;
    }
    return vectors.every((hash) => {
      const wanted = numbers[at++];
      if (wanted === NO_VECTOR && mayGainVectors) return true;
      return wanted === MUST_COMPUTE ? hash >= 0 : hash === wanted;
    });
  }

  return {
    expect(row) {
      const table = tableOf(row.type);
      const { digestOf, ids, low, high, start } = table;
      const digest = digestOf(row);
      table.sum += rowChecksum(digest, row.id ?? "");
      if (table.sum >= CHECKSUM_RANGE) table.sum -= CHECKSUM_RANGE;
      const index = ids.add(row.id ?? "");
      low.set(index, digest.low);
      high.set(index, digest.high);
      start.set(index, used);
      digest.floats.forEach(keep);
      digest.vectors.forEach(keep);
    },
    check(row) {
      const { digestOf, ids, low, high, start, seen } = tableOf(row.type);
      const { id = "" } = row;
      const index = ids.indexOf(id);
      if (index < 0 || seen.increment(index) > 1) {
        note(row.type, "unexpected", id);
        return;
      }
      const digest = digestOf(row);
      const isSame = low.get(index) === digest.low >>> 0 && high.get(index) === digest.high >>> 0;
      if (!isSame || !agrees(digest, start.get(index))) note(row.type, "different", id);
    },
    checksums: () => new Map(types.map((type) => [entityOf(type), tableOf(type).sum])),
    finish(entities) {
      for (const type of types.filter((one) => entities.has(entityOf(one)))) {
        const { ids, seen } = tableOf(type);
        for (let index = 0; index < ids.size; index++)
          if (seen.get(index) === 0) note(type, "missing", ids.at(index));
      }
      return { discrepancies: [...discrepancies.values()], shiftedFloats };
    },
  };
}
