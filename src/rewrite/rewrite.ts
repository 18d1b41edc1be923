// Converts an export to the proposed schema, in two passes: an edge can come before its nodes, and
// needs their new ids. The first pass converts the nodes and holds the edges back.
import type { Comparison } from "../changes/compare.js";
import { idOf, spelledIdOf } from "../rows/members.js";
import { rowReader } from "../rows/parse.js";
import type { Row } from "../rows/row.js";
import type { TypeDef } from "../schema/model.js";
import { cached } from "../text/cache.js";
import { carrier, valueCounter } from "./carry.js";
import { startCounts, type TypeCount } from "./counts.js";
import type { Past } from "./graph.js";
import type { Mends } from "./mends.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import { startOutput, type Findings } from "./output.js";
import { rowPrinter, type Write } from "./print.js";
import { applyTransform, toNewRow, type Transform } from "./transform.js";

export interface Recipe {
  readonly mends: Mends;
  readonly transform: Transform | undefined;
}

export interface Sinks {
  readonly write: Write;
  /** Keeps a text for the second pass. */
  readonly hold: (text: string, line: number) => void;
}

export interface Outcome extends Findings {
  readonly counts: readonly TypeCount[];
}

type Pass = (text: string, line: number) => Promise<void> | void;

export interface Rewrite {
  /** Takes each line of the export. */
  readonly first: Pass;
  /** Takes each text that was held. */
  readonly second: Pass;
  finish(): Outcome;
}

const STARTS_AS_EDGE = /^\{ ?"edge"/;

/** Marks a held edge that a transform made from a node, and that is converted already. */
const MADE = "+";

const modernPrinterOf = cached((type: TypeDef) => rowPrinter(type, true));

function madeText(row: NewRow): string {
  let text = MADE;
  modernPrinterOf(row.type)(row, (piece) => (text += piece));
  return text;
}

function pastOf(row: Row): Past {
  const id = idOf(row);
  const spelled = spelledIdOf(row);
  const ids =
    id === undefined ? [] : row.id === undefined && spelled !== undefined ? [id, spelled] : [id];
  return { ids, spellsDates: spelled !== undefined && spelled === row.id };
}

const madePast = ({ id }: NewRow): Past => ({
  ids: id === undefined ? [] : [id],
  spellsDates: false,
  repointed: { from: true, to: true },
});

/** The values of a row that the transform gave back with none, or did not give back. */
function lostValues({ type, values }: NewRow, kept: NewRow | undefined): number {
  if (kept && kept.type !== type) return 0;
  return values.filter((value, index) => value !== undefined && kept?.values[index] === undefined)
    .length;
}

export function startRewrite(
  { schemas, matching, engine }: Comparison,
  { mends, transform }: Recipe,
  { write, hold }: Sinks,
): Rewrite {
  const accepted = rowReader(schemas.before, { side: "accepted", strict: true });
  const proposed = rowReader(schemas.after, { side: "proposed", strict: true });
  const counts = startCounts(matching);
  const output = startOutput(schemas.after, engine.release, counts, write);
  const { outletOf } = output;

  function take(row: NewRow, past: Past, { checkValues, place } = outletOf(row.type)): void {
    checkValues(row);
    place(row, past);
  }

  /** The first row continues the one that was given, id included, and any others are new. */
  function takeTransformed(rows: readonly NewRow[], given: NewRow, past: Past): void {
    const [first] = rows;
    counts.of(given.type).valuesDiscarded += lostValues(given, first);
    if (first) first.id ??= given.id;
    const repointed = { from: first?.from !== given.from, to: first?.to !== given.to };
    const pastFor = (row: NewRow): Past => (row === first ? { ...past, repointed } : madePast(row));
    for (const row of rows) if (row.type.kind === "node") take(row, pastFor(row));
    for (const row of rows) {
      if (row.type.kind === "node") continue;
      const { checkValues, place } = outletOf(row.type);
      checkValues(row);
      if (given.type.kind === "edge") place(row, pastFor(row));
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
        count.valuesDiscarded += valuesOf(row);
      };
    }
    const [carry, outlet] = [carrier(types, mends, count), outletOf(types.after)];
    return (row) => {
      count.rowsIn++;
      const past = pastOf(row);
      const given = carry(row, past.ids[0]);
      const rows = transform && applyTransform(transform, given, row, proposed);
      if (!rows) take(given, past, outlet);
      else if (Array.isArray(rows)) takeTransformed(rows, given, past);
      else return rows.then((awaited) => takeTransformed(awaited, given, past));
      return undefined;
    };
  });

  const convert = (row: Row | undefined): Promise<void> | void => row && converterOf(row.type)(row);

  function placeMade(row: Row | undefined): void {
    const made = row && toNewRow(row);
    if (made) outletOf(made.type).place(made, madePast(made));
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
    finish: () => ({ ...output.finish(), counts: counts.all() }),
  };
}
