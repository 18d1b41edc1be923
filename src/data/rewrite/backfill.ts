// Picks the rows that a merge must write, and puts them under the schema that the graph has then.
import { proposedPropertyName } from "../../diff/index.js";
import type { Property, Schema, TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { valueGetter } from "../rows/members.js";
import { typesCheck } from "./checks.js";
import { notYetDeclared } from "./faults.js";
import type { StoredRow } from "./graph.js";
import { startLoadFile, type LoadMeasure } from "./load-file.js";
import { propertiesOf, propertyIndex, type NewRow } from "./new-row.js";
import type { Write } from "./print.js";
import { isSameRow } from "./transformed.js";
import { Violations } from "./violations.js";

export interface BackfillTarget {
  readonly schema: Schema;
  readonly write: Write;
}

type Emit = (row: NewRow, stored: StoredRow | undefined) => void;

export function startBackfill(
  { schemas, matching, engine }: Comparison,
  { schema, write }: BackfillTarget,
  violations: Violations,
  pending: ReadonlySet<Property>,
): { readonly emitterOf: (type: TypeDef) => Emit; finish(): LoadMeasure } {
  const file = startLoadFile(schema, engine.release, "merge", write);
  const pairs = new Map(
    [...matching.node.pairs.values(), ...matching.edge.pairs.values()].map((pair) => [
      pair.after,
      pair,
    ]),
  );

  function emitterOf(proposed: TypeDef): Emit {
    const pair = pairs.get(proposed);
    const isAccepted = schema === schemas.before;
    const type = isAccepted ? pair?.before : schema.types[proposed.kind].get(proposed.name);
    if (!type) {
      const flag = violations.flagger(() => notYetDeclared(proposed));
      return ({ line }) => flag(line);
    }
    // What the proposed schema drops is still there, and a merge would erase it if it were left out.
    const getters = propertiesOf(type).map((property) => {
      const index = propertyIndex(
        proposed,
        isAccepted && pair ? proposedPropertyName(pair, property.name) : property.name,
      );
      const kept = valueGetter(pair?.before.properties.get(property.name), property);
      return (row: NewRow, stored?: StoredRow): unknown =>
        index >= 0 ? row.values[index] : stored && kept(stored.row);
    });
    const vectors = propertiesOf(proposed).flatMap((property, index) =>
      pending.has(property) ? index : [],
    );
    const stillThere = typesCheck(
      type,
      violations,
      (property) => !proposed.properties.has(property.name) && !isAccepted,
    );
    const print = file.writerOf(type);
    return (row, stored) => {
      if (
        stored &&
        isSameRow(row, stored.carried) &&
        vectors.every((index) => row.values[index] !== undefined)
      )
        return;
      const whole = { ...row, type, values: getters.map((get) => get(row, stored)) };
      stillThere(whole);
      print(whole);
    };
  }

  return { emitterOf, finish: () => file.finish() };
}
