import type { TypeDef } from "../../language/index.js";
import type { Evidence } from "../../plan/index.js";
import type { Phrase } from "../../support/index.js";
import { idOf } from "../rows/members.js";
import type { Getter, Row } from "../rows/row.js";
import { Commonest } from "./commonest.js";

export interface Tally {
  affected: number;
  readonly samples: string[];
}

export interface ProbeResult extends Readonly<Tally> {
  readonly commonest?: Evidence["commonest"];
  /** Why a count of 0 would prove nothing. */
  readonly doubt?: string;
}

/** Counts the rows that one change affects, as they stream past. */
export interface Probe {
  /** The accepted type whose rows the probe counts. */
  readonly type: TypeDef;
  readonly phrase: Phrase;
  readonly watchers: readonly (readonly [type: TypeDef, see: (row: Row) => void])[];
  finish(): ProbeResult;
}

const MOST_SAMPLES = 5;

export const emptyTally = (): Tally => ({ affected: 0, samples: [] });

export function count(tally: Tally, label: () => string): void {
  if (tally.affected++ < MOST_SAMPLES) tally.samples.push(label());
}

/** Names a row in a report. A row of a load file may have no id. */
export const labelOf = (row: Row): string =>
  idOf(row) ?? (row.type.kind === "edge" ? `${row.from} -> ${row.to}` : `line ${row.line}`);

export function rowProbe(type: TypeDef, phrase: Phrase, isAffected: (row: Row) => boolean): Probe {
  const tally = emptyTally();
  const see = (row: Row): void => {
    if (isAffected(row)) count(tally, () => labelOf(row));
  };
  return { type, phrase, watchers: [[type, see]], finish: () => tally };
}

/** Counts the rows whose value is invalid, and collects the most common such values. */
export function offenceProbe(
  type: TypeDef,
  phrase: Phrase,
  get: Getter,
  offends: (value: unknown) => boolean,
): Probe {
  const values = new Commonest();
  const probe = rowProbe(type, phrase, (row) => {
    const value = get(row);
    if (value === undefined || !offends(value)) return false;
    values.add(value);
    return true;
  });
  return { ...probe, finish: () => ({ ...probe.finish(), commonest: values.top() }) };
}
