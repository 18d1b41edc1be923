// Converts an export to the proposed schema, in two passes: an edge can come before its nodes, and
// needs their new ids. The first pass converts the nodes and holds the edges back.
import { fitsReversed, type TypePair } from "../../diff/index.js";
import { entityOf, type TypeDef } from "../../language/index.js";
import { retargetedEdges, type Comparison, type EmbedRun } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { idOf, spelledIdOf } from "../rows/members.js";
import { entityFinder, rowReader } from "../rows/parse.js";
import type { Row } from "../rows/row.js";
import { carrier, discardedProperties, NO_OVERRIDES, valueCounter } from "./carry.js";
import { startCounts, type TypeCount } from "./counts.js";
import { retargeted } from "./faults.js";
import type { OriginalIds } from "./graph.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import {
  startOutput,
  type OutputFiles,
  type OutputFindings,
  type OutputSettings,
} from "./output.js";
import type { ValueOverrides } from "./overrides.js";
import { rowPrinter } from "./print.js";
import type { RestoreCount, Restorer } from "./restore.js";
import { applyTransform, toNewRow, watching, type Transforms } from "./transform.js";
import { idsOfMade, transformedTaker } from "./transformed.js";
import { vectorSettler } from "./vectors.js";

export interface Conversion extends Transforms, OutputSettings {
  readonly overrides: ValueOverrides;
  readonly runs: readonly EmbedRun[];
  /** The edges whose rows get their endpoints swapped, keyed by their accepted type. */
  readonly reversed?: ReadonlyMap<TypeDef, TypePair>;
  /**
   * Set only if the transform stands for a chain of entries. `keepsEnds` is true if the entries only fill and
   * map, and so repoint no edge.
   */
  readonly chain?: { readonly keepsEnds: boolean };
  readonly restorer?: Restorer;
}

export interface Sinks extends OutputFiles {
  /** Keeps a text for the second pass. */
  readonly hold: (text: string, line: number) => void;
}

export interface RewriteResult extends OutputFindings {
  readonly counts: readonly TypeCount[];
  /** The edge types that now join other node types, and in which the transform repointed no row. */
  readonly leftAlone: readonly string[];
  readonly restored?: readonly RestoreCount[];
}

type Pass = (text: string, line: number) => Promise<void> | void;

type Convert = (row: Row) => Promise<void> | void;

export interface Rewrite {
  /** Takes each line of the export. */
  readonly first: Pass;
  /** Takes each text that was held. */
  readonly second: Pass;
  finish(): RewriteResult;
}

const STARTS_AS_EDGE = /^\{ ?"edge"/;

/** Marks a held edge that a transform made from a node, and that is converted already. */
const MADE = "+";

const modernPrinterOf = cached((type: TypeDef) => rowPrinter(type, { isModern: true }));

function madeText(row: NewRow): string {
  let text = MADE;
  modernPrinterOf(row.type)(row, (piece) => (text += piece));
  return text;
}

function originalIdsOf(row: Row): OriginalIds {
  const id = idOf(row);
  const spelled = spelledIdOf(row);
  const ids =
    id === undefined ? [] : row.id === undefined && spelled !== undefined ? [id, spelled] : [id];
  return { ids };
}

export function startRewrite(
  comparison: Comparison,
  { overrides, transform, dropped, reversed, runs, chain, restorer, ...settings }: Conversion,
  { hold, ...files }: Sinks,
): Rewrite {
  const { schemas, matching } = comparison;
  const pending = new Set(
    runs.flatMap(({ vectors, isRefresh }) =>
      isRefresh ? [] : vectors.map(({ property }) => property),
    ),
  );
  const settleVectors = vectorSettler(runs);
  const entityOfLine = entityFinder();
  const read = settings.scope?.read;
  const readEntities = read && new Set(Array.from(read, (type) => entityOf(type)));
  /**
   * The edge types whose endpoints changed. A type is removed once the transform repoints or drops one of its
   * rows.
   */
  const leftAlone = new Set<TypeDef>();
  const accepted = rowReader(schemas.before, { side: "accepted", strict: true });
  const proposed = rowReader(schemas.after, { side: "proposed", strict: true });
  const counts = startCounts(comparison);
  const output = startOutput(comparison, counts, files, settings);
  const { writerOf } = output;
  const takeTransformed = transformedTaker({
    output,
    counts,
    holdEdge: (row) => hold(madeText(row), row.line),
    namesNewRows: (files.backfill ?? files.see) !== undefined,
    settleVectors,
  });

  const whenGiven = (
    rows: NewRow[] | Promise<NewRow[]>,
    take: (rows: NewRow[]) => void,
  ): Promise<void> | void => (Array.isArray(rows) ? take(rows) : rows.then(take));

  function droppedConverter(type: TypeDef): Convert {
    const count = counts.of(type);
    const valuesOf = valueCounter(propertiesOf(type));
    return (row) => {
      const values = valuesOf(row);
      count.rowsIn++;
      count.valuesDiscarded += values;
      if (!dropped) {
        count.rowsDiscarded++;
        return undefined;
      }
      const original = originalIdsOf(row);
      const given = { ...toNewRow(row), id: original.ids[0] };
      return whenGiven(applyTransform(dropped, given, row, proposed), (rows) => {
        if (rows.length > 0) count.valuesRead += values;
        takeTransformed(rows, given, original);
      });
    };
  }

  const converterOf = cached((type: TypeDef): Convert => {
    const kept = matching[type.kind].pairs.get(type.name);
    const types = kept ?? reversed?.get(type);
    if (!types) return droppedConverter(type);
    const count = counts.of(types.after);
    const isReversed = reversed?.has(type) ?? false;
    if (retargetedEdges(comparison).has(types) && !isReversed) {
      // The old ids may name nodes of the new types too, so no later check would notice.
      const flag = output.violations.flagger(() =>
        retargeted(types, fitsReversed(types, matching)),
      );
      if (!transform || chain?.keepsEnds) return ({ line }) => flag(line);
      leftAlone.add(types.after);
    }
    const carry = carrier(types, overrides, pending, isReversed);
    const carryAsItIs = files.backfill && kept && carrier(types, NO_OVERRIDES, pending, false);
    const restore = restorer?.fillerOf(types.after);
    const isPlain =
      !transform &&
      !restore &&
      !isReversed &&
      !propertiesOf(types.after).some((one) => overrides.fills.has(one) || overrides.maps.has(one));
    const lost = discardedProperties(types, pending);
    const discarded = valueCounter(lost);
    const { checkValues, place } = writerOf(types.after);
    return (row) => {
      count.rowsIn++;
      count.valuesDiscarded += discarded(row);

      const { ids } = originalIdsOf(row);
      const given = restore ? restore(carry(row, ids[0]), row) : carry(row, ids[0]);
      const stored = carryAsItIs && {
        row,
        carried: isPlain ? { ...given } : carryAsItIs(row, ids[0]),
      };
      const original = { ids, stored };
      if (!transform) {
        if (isReversed) count.rowsEdited++;
        const made = runs.length > 0 ? settleVectors(given, { row, types }) : given;
        checkValues(made);
        place(made, original);
        return undefined;
      }
      const seen = new Set<string>();
      // A chain reads every value, whatever its entries do with them.
      const watched = chain ? [] : lost;
      return whenGiven(
        applyTransform(transform, given, watching(row, watched, seen), proposed),
        (rows) => {
          const [first] = rows;
          if (first) count.valuesRead += seen.size;
          if (first?.from !== given.from || first.to !== given.to || first.type !== given.type)
            leftAlone.delete(given.type);
          takeTransformed(rows, given, original, { row, types });
        },
      );
    };
  });

  const convert = (row: Row | undefined): Promise<void> | void => row && converterOf(row.type)(row);

  function placeMade(row: Row | undefined): void {
    const made = row && toNewRow(row);
    if (made) writerOf(made.type).place(made, idsOfMade(made));
  }

  function placeRestored(kind: "node" | "edge"): void {
    for (const row of restorer?.missingRows(kind) ?? []) {
      const { checkValues, place } = writerOf(row.type);
      const made = settleVectors(row, undefined, true);
      checkValues(made);
      place(made, idsOfMade(made));
    }
  }

  let hasAllNodes = false;
  function endNodes(): void {
    if (!hasAllNodes) placeRestored("node");
    hasAllNodes = true;
    output.endNodes();
  }

  return {
    first(text, line) {
      if (readEntities && !readEntities.has(entityOfLine(text) ?? "")) return undefined;
      const isEdge = STARTS_AS_EDGE.test(text);
      const row = isEdge ? undefined : accepted.parse(text, line);
      if (!isEdge && row?.type.kind !== "edge") return convert(row);
      hold(text, line);
      return undefined;
    },
    second(text, line) {
      endNodes();
      if (!text.startsWith(MADE)) return convert(accepted.parse(text, line));
      placeMade(proposed.parse(text.slice(MADE.length), line));
    },
    finish() {
      endNodes();
      placeRestored("edge");
      return {
        ...output.finish(),
        counts: counts.all(),
        leftAlone: Array.from(leftAlone, ({ name }) => name),
        restored: restorer?.counts(),
      };
    },
  };
}
