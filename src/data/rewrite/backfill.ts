// Picks the rows that a merge load must write, and converts them to the schema that the graph has at that
// load.
import { proposedPropertyName } from "../../diff/index.js";
import type { Property, Scalar, Schema, TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { valueGetter } from "../rows/members.js";
import { BASE64 } from "../values/read.js";
import { typesCheck } from "./checks.js";
import { missingUntilDropped, notYetDeclared } from "./faults.js";
import type { StoredRow } from "./graph.js";
import { startLoadFile, type Loading, type LoadMeasure } from "./load-file.js";
import { propertiesOf, propertyIndex, type NewRow } from "./new-row.js";
import type { Write } from "./print.js";
import { isSameRow } from "./transformed.js";
import type { Fault } from "./violations.js";

export interface BackfillTarget {
  readonly schema: Schema;
  readonly write: Write;
}

/** Says whether the row is written. */
type Emit = (row: NewRow, stored: StoredRow | undefined) => boolean;

const EMPTY_TEXTS: Partial<Record<Scalar, string>> = {
  String: "",
  Blob: BASE64,
  Date: "1970-01-01",
  DateTime: "1970-01-01T00:00:00.000",
};

/**
 * The value that a new row holds in a required property until the property is dropped. Returns undefined if
 * the property is optional, or if a constraint could refuse the value.
 */
function placeholderFor({ constraints }: TypeDef, { name, type, nullable }: Property): unknown {
  if (
    nullable ||
    constraints.some(({ kind, members }) => kind !== "index" && members.includes(name))
  )
    return undefined;
  if (type.list) return [];
  if (type.dimension !== undefined) return Array<number>(type.dimension).fill(0);
  return type.values?.[0] ?? EMPTY_TEXTS[type.scalar] ?? (type.scalar === "Bool" ? false : 0);
}

export function startBackfill(
  { schemas, matching }: Comparison,
  { schema, write }: BackfillTarget,
  loading: Loading,
): { readonly emitterOf: (type: TypeDef) => Emit; finish(): LoadMeasure } {
  const { violations } = loading;
  const file = startLoadFile(schema, "merge", write, loading);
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
      return ({ line }) => {
        flag(line);
        return false;
      };
    }
    const indexOf = ({ name }: Property): number =>
      propertyIndex(proposed, isAccepted && pair ? proposedPropertyName(pair, name) : name);
    // A property that the proposed schema drops still exists, and a merge would erase its value if the row
    // left it out.
    const getters = propertiesOf(type).map((property) => {
      const index = indexOf(property);
      const kept = valueGetter(pair?.before.properties.get(property.name), property);
      const forNewRows = index >= 0 ? undefined : placeholderFor(type, property);
      return (row: NewRow, stored?: StoredRow): unknown =>
        index >= 0 ? row.values[index] : stored ? kept(stored.row) : forNewRows;
    });
    const isDropped = (property: Property): boolean => indexOf(property) < 0;
    const describe = (_: TypeDef, property: Property): Fault =>
      missingUntilDropped(proposed, property);
    const stillThere = typesCheck(type, violations, isDropped, describe);
    const print = file.writerOf(type);
    return (row, stored) => {
      if (stored && isSameRow(row, stored.carried)) return false;
      const whole = { ...row, type, values: getters.map((get) => get(row, stored)) };
      stillThere(whole);
      print(whole);
      return true;
    };
  }

  return { emitterOf, finish: () => file.finish() };
}
