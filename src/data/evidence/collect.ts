// Tests a plan's risky changes against the rows of an export, in one pass.
import type { TypeDef } from "../../language/index.js";
import { handlingOf, type Change, type Comparison } from "../../plan/index.js";
import { counted, formatCount, listed } from "../../support/index.js";
import type { Row } from "../rows/row.js";
import type { Probe } from "./probe.js";
import { PROBES } from "./probes.js";

export interface EvidenceCollector {
  /** The accepted types whose rows the collector needs. */
  readonly types: readonly TypeDef[];
  readonly see: (row: Row) => void;
  /** Returns the comparison, with the evidence added to its changes. */
  finish(): Comparison;
}

interface Watch {
  rows: number;
  readonly watchers: ((row: Row) => void)[];
}

const CLEARED_ADVICE =
  "No row in the export needs a backfill. Rows written after the export might, so test a fresh export before you apply.";

function withEvidence(change: Change, probe: Probe, rowsOf: (type: TypeDef) => number): Change {
  const { affected, samples, commonest, doubt } = probe.finish();
  const rows = rowsOf(probe.type);
  const unseen = probe.watchers.filter(([type]) => rowsOf(type) === 0).map(([{ name }]) => name);
  const caveat =
    unseen.length > 0 ? `The export has no ${listed(unseen, "or")} rows and may be partial` : doubt;
  const message = `${formatCount(affected)} of ${counted(rows, `${probe.type.name} row`)} ${probe.phrase[affected === 1 ? 0 : 1]}.`;
  const isConclusive = caveat === undefined;
  const evidence = { rows, affected, samples, commonest, message, isConclusive };
  if (affected > 0) return { ...change, evidence };
  if (!isConclusive)
    return {
      ...change,
      evidence,
      message: `${change.message} ${caveat}, so the data cannot show that this change is safe.`,
    };
  if (change.class === "breaking") return { ...change, evidence };
  return {
    ...change,
    evidence,
    class: "safe",
    message: `${change.message} No row in the export is affected.`,
    advice: CLEARED_ADVICE,
  };
}

export function collectEvidence(comparison: Comparison): EvidenceCollector {
  const { changes } = comparison;
  const probes = new Map<Change, Probe>();
  for (const change of changes) {
    const handling = handlingOf(change);
    if (handling) probes.set(change, PROBES[handling.counts](change.difference, comparison));
  }
  const watches = new Map<TypeDef, Watch>();
  for (const [type, see] of [...probes.values()].flatMap(({ watchers }) => watchers)) {
    const watch = watches.get(type) ?? { rows: 0, watchers: [] };
    watch.watchers.push(see);
    watches.set(type, watch);
  }

  return {
    types: [...watches.keys()],
    see(row) {
      const watch = watches.get(row.type);
      if (!watch) return;
      watch.rows++;
      for (const see of watch.watchers) see(row);
    },
    finish() {
      const judged = changes.map((change) => {
        const probe = probes.get(change);
        return probe ? withEvidence(change, probe, (type) => watches.get(type)?.rows ?? 0) : change;
      });
      return { ...comparison, changes: judged };
    },
  };
}
