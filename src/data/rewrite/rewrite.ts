// Converts an export to the proposed schema, in two passes: an edge can come before its nodes, and
// needs their new ids. The first pass converts the nodes and holds the edges back.
import { fitsReversed } from "../../diff/index.js";
import type { TypeDef } from "../../language/index.js";
import { embedRuns, retargetedEdges, type Comparison } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { idOf, spelledIdOf } from "../rows/members.js";
import { rowReader } from "../rows/parse.js";
import type { Row } from "../rows/row.js";
import { carrier, discardedProperties, NO_OVERRIDES, valueCounter } from "./carry.js";
import { startCounts, type TypeCount } from "./counts.js";
import { notMergeable, retargeted } from "./faults.js";
import type { OriginalIds } from "./graph.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import { startOutput, type OutputFiles, type OutputFindings } from "./output.js";
import type { ValueOverrides } from "./overrides.js";
import { rowPrinter } from "./print.js";
import { applyTransform, toNewRow, type Transform } from "./transform.js";

export interface Conversion {
  readonly overrides: ValueOverrides;
  readonly transform: Transform | undefined;
  /** The proposed edges whose rows have their ends swapped. */
  readonly reversed?: ReadonlySet<TypeDef>;
}

export interface Sinks extends OutputFiles {
  /** Keeps a text for the second pass. */
  readonly hold: (text: string, line: number) => void;
}

export interface RewriteResult extends OutputFindings {
  readonly counts: readonly TypeCount[];
  /** The edges that join other types now, and of which the transform changed no row. */
  readonly leftAlone: readonly string[];
}

type Pass = (text: string, line: number) => Promise<void> | void;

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

const idsOfMade = ({ id }: NewRow): OriginalIds => ({
  ids: id === undefined ? [] : [id],

  repointed: { from: true, to: true },
});

/** The values of a row that the transform gave back with none, or did not give back. */
function lostValues({ type, values }: NewRow, kept: NewRow | undefined): number {
  if (kept && kept.type !== type) return 0;
  return values.filter((value, index) => value !== undefined && kept?.values[index] === undefined)
    .length;
}

export function startRewrite(
  comparison: Comparison,
  { overrides, transform, reversed }: Conversion,
  { hold, ...files }: Sinks,
): Rewrite {
  const { schemas, matching } = comparison;
  const runs = embedRuns(comparison, transform !== undefined);
  const pending = new Set(runs.flatMap(({ vectors }) => vectors.map(({ property }) => property)));
  /** The edges with rows whose ends name other types now, until the transform deals with one. */
  const leftAlone = new Set<TypeDef>();
  const accepted = rowReader(schemas.before, { side: "accepted", strict: true });
  const proposed = rowReader(schemas.after, { side: "proposed", strict: true });
  const counts = startCounts(matching);
  const output = startOutput(comparison, pending, counts, files);
  const droppedFlagOf = cached((type: TypeDef) =>
    output.violations.flagger(() => notMergeable(type)),
  );
  const { writerOf } = output;

  function take(
    row: NewRow,
    original: OriginalIds,
    { checkValues, place } = writerOf(row.type),
  ): void {
    checkValues(row);
    place(row, original);
  }

  /** The first row continues the one that was given, id included, and any others are new. */
  function takeTransformed(rows: readonly NewRow[], given: NewRow, original: OriginalIds): void {
    const [first] = rows;
    counts.of(given.type).valuesDiscarded += lostValues(given, first);
    if (first) first.id ??= given.id;
    else counts.of(given.type).rowsDiscarded++;
    if (!first && original.stored) droppedFlagOf(given.type)(given.line);
    const repointed = { from: first?.from !== given.from, to: first?.to !== given.to };
    if (repointed.from || repointed.to || first?.type !== given.type) leftAlone.delete(given.type);
    const originalFor = (row: NewRow): OriginalIds =>
      row === first ? { ...original, repointed } : idsOfMade(row);
    for (const row of rows) if (row.type.kind === "node") take(row, originalFor(row));
    for (const row of rows) {
      if (row.type.kind === "node") continue;
      const { checkValues, place } = writerOf(row.type);
      checkValues(row);
      if (given.type.kind === "edge") place(row, originalFor(row));
      else hold(madeText(row), row.line);
    }
  }

  const converterOf = cached((type: TypeDef): ((row: Row) => Promise<void> | void) => {
    const types = matching[type.kind].pairs.get(type.name);
    const count = counts.of(types?.after ?? type);
    if (!types) {
      const valuesOf = valueCounter(propertiesOf(type));
      return (row) => {
        count.rowsIn++;
        count.rowsDiscarded++;
        count.valuesDiscarded += valuesOf(row);
      };
    }
    const isReversed = reversed?.has(types.after) ?? false;
    if (retargetedEdges(comparison).has(types) && !isReversed) {
      // The old ids may name nodes of the new types too, so no later check would notice.
      const flag = output.violations.flagger(() =>
        retargeted(types, fitsReversed(types, matching)),
      );
      if (!transform) return ({ line }) => flag(line);
      leftAlone.add(types.after);
    }
    const carry = carrier(types, overrides, pending, isReversed);
    const carryAsItIs = files.backfill && carrier(types, NO_OVERRIDES, pending, false);
    const discarded = valueCounter(discardedProperties(types, pending));
    const writer = writerOf(types.after);
    return (row) => {
      count.rowsIn++;
      count.valuesDiscarded += discarded(row);
      let original = originalIdsOf(row);
      if (carryAsItIs)
        original = { ...original, stored: { row, carried: carryAsItIs(row, original.ids[0]) } };
      const given = carry(row, original.ids[0]);
      const rows = transform && applyTransform(transform, given, row, proposed);
      if (!rows) take(given, original, writer);
      else if (Array.isArray(rows)) takeTransformed(rows, given, original);
      else return rows.then((awaited) => takeTransformed(awaited, given, original));
      return undefined;
    };
  });

  const convert = (row: Row | undefined): Promise<void> | void => row && converterOf(row.type)(row);

  function placeMade(row: Row | undefined): void {
    const made = row && toNewRow(row);
    if (made) writerOf(made.type).place(made, idsOfMade(made));
  }

  return {
    first(text, line) {
      const isEdge = STARTS_AS_EDGE.test(text);
      const row = isEdge ? undefined : accepted.parse(text, line);
      if (!isEdge && row?.type.kind !== "edge") return convert(row);
      hold(text, line);
    },
    second: (text, line) =>
      text.startsWith(MADE)
        ? placeMade(proposed.parse(text.slice(MADE.length), line))
        : convert(accepted.parse(text, line)),
    finish: () => ({
      ...output.finish(),
      counts: counts.all(),
      leftAlone: Array.from(leftAlone, ({ name }) => name),
    }),
  };
}
