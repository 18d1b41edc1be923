// Brings the values of two answers into one form, so that a rename or a conversion does not count as a
// difference.
import { acceptedProperty, proposedTypeName, type Pair } from "../../diff/index.js";
import {
  isInteger,
  isTemporal,
  keyOf,
  printValueType,
  type Property,
  type TypeDef,
  type ValueType,
} from "../../language/index.js";
import { isInObject, type Column, type Comparison } from "../../plan/index.js";
import { fieldAt, isRecord } from "../../support/index.js";
import { NO_OVERRIDES, overriddenGetter } from "../rewrite/carry.js";
import type { ValueOverrides } from "../rewrite/overrides.js";
import { Misfit } from "../values/convert.js";
import { storedTime } from "../values/dates.js";
import type { AnswerRow } from "./answer.js";

/** How far two numbers may be apart and still count as equal: by a share of their size, or by an amount. */
export interface Tolerance {
  readonly share: number;
  readonly amount?: number;
}

/** One value of a row that is compared. A returned node has several. */
export interface Field {
  readonly name: string;
  readonly get: Pair<(row: AnswerRow) => unknown>;
  readonly tolerance?: Tolerance;
  /** Explains why a difference in this field might not occur in the real migration. */
  readonly doubt?: {
    /** The words that complete the sentence "Its answers differ only in". */
    readonly cause: string;
    /** A difference beyond this tolerance is certain. Without a tolerance, no difference is certain. */
    readonly within?: Tolerance;
  };
}

export interface AnswerContext {
  readonly comparison: Comparison;
  /** The replacements of `--map`. They count as a conversion only where the property's type changes. */
  readonly maps: ValueOverrides["maps"];
  /** The proposed vectors that the mock provider has computed. */
  readonly mocked: ReadonlySet<Property>;
}

/** A load can shift an F64 by its last bit. */
export const LAST_BIT = { share: 1e-15 };
/** A sum depends on the order in which its rows are added. */
const SUM_ERROR = { share: 1e-12, amount: 1e-9 };
const F32_ERROR = { share: 1e-6, amount: 1e-6 };

export const MOCK_VECTORS = "vectors that the rehearsal computed with the mock provider";

/** Returns a value as it is stored, since the engine can print one stored value in several ways. */
function asStored(value: unknown, type: ValueType): unknown {
  const { scalar } = type;
  if (value instanceof Misfit) return value.value;
  if (Array.isArray(value)) return value.map((item) => asStored(item, type));
  if (value !== undefined && isTemporal(scalar)) return storedTime(value, scalar);
  const isNarrow = scalar === "F32" || scalar === "Vector";
  return isNarrow && typeof value === "number" ? Math.fround(value) : value;
}

type Reader = (row: AnswerRow) => unknown;

function propertyField(
  name: string,
  { before, after }: Pair<Property>,
  raw: Pair<Reader>,
  { maps, mocked }: AnswerContext,
): Field {
  const isRetyped = printValueType(before.type) !== printValueType(after.type);
  function reader(source: Property, read: Reader, overrides: ValueOverrides): Reader {
    const get = overriddenGetter(source, after, overrides);
    return (row) => asStored(get({ data: { [source.name]: read(row) } }), after.type);
  }
  return {
    name,
    get: {
      before: reader(before, raw.before, isRetyped ? { ...NO_OVERRIDES, maps } : NO_OVERRIDES),
      after: reader(after, raw.after, NO_OVERRIDES),
    },
    tolerance: after.type.scalar === "F64" ? LAST_BIT : undefined,
    doubt: mocked.has(after) ? { cause: MOCK_VECTORS } : undefined,
  };
}

const onBothSides = (read: Reader): Pair<Reader> => ({ before: read, after: read });

const idField = (name: string, type: TypeDef, read: Reader): Field => ({
  name,
  get: onBothSides(read),
  doubt: keyOf(type).length === 0 ? { cause: "ids that the engine generates" } : undefined,
});

/** Returns the fields of a returned node. A property that only one side has is not compared. */
function nodeFields(
  name: string,
  { before, after }: Pair<TypeDef>,
  read: Reader,
  context: AnswerContext,
): Field[] {
  const member =
    (key: string): Reader =>
    (row) =>
      fieldAt(read(row), key);
  const pair = context.comparison.matching.node.pairs.get(before.name);
  const shared = [...after.properties.values()].flatMap((property) => {
    const old = pair && acceptedProperty(pair, property.name);
    if (!old || !isInObject(old) || !isInObject(property)) return [];
    const raw = { before: member(old.name), after: member(property.name) };
    const properties = { before: old, after: property };
    return propertyField(`${name}.${property.name}`, properties, raw, context);
  });
  const readId: Reader = (row) => (isRecord(read(row)) ? member("@id")(row) : read(row));
  return [idField(name, after, readId), ...shared];
}

/** Integers add up exactly below 2^53. Large decimals that cancel out leave an error that their sum does not show. */
function roundingOfSum(before: ValueType, after: ValueType): Pick<Field, "tolerance" | "doubt"> {
  const cause = "the last digits of a sum";
  if (isInteger(before.scalar) && isInteger(after.scalar))
    return { tolerance: LAST_BIT, doubt: { cause, within: { share: 1e-14 } } };
  const isNarrowed = before.scalar !== "F32" && after.scalar === "F32";
  const tolerance = isNarrowed ? F32_ERROR : SUM_ERROR;
  return { tolerance, doubt: { cause, within: { ...tolerance, amount: 1e-3 } } };
}

function fieldsOfColumn(
  { before, after }: Pair<Column>,
  read: Reader,
  context: AnswerContext,
): Field[] {
  const name = after.key;
  const get = onBothSides(read);
  if (before.kind === "property" && after.kind === "property")
    return [propertyField(name, { before: before.property, after: after.property }, get, context)];
  if (before.kind === "node" && after.kind === "node")
    return nodeFields(name, { before: before.type, after: after.type }, read, context);
  if (before.kind === "sum" && after.kind === "sum")
    return [{ name, get, ...roundingOfSum(before.property.type, after.property.type) }];
  if (after.kind === "id") return [idField(name, after.type, read)];
  if (after.kind === "score")
    return [{ name, get, tolerance: F32_ERROR, doubt: { cause: "scores" } }];
  if (after.kind !== "edge-name") return [{ name, get }];
  const renamed: Reader = (row) =>
    proposedTypeName(context.comparison.matching, "edge", String(read(row)));
  return [{ name, get: { before: renamed, after: (row) => String(read(row)) } }];
}

/** Returns the fields to compare. `columns` holds the columns of one query under each schema's names. */
export const fieldsOf = (columns: Pair<readonly Column[]>, context: AnswerContext): Field[] =>
  columns.after.flatMap((after, index) =>
    fieldsOfColumn({ before: columns.before[index] ?? after, after }, (row) => row[index], context),
  );

/** The fields in which a difference is certain. */
export const certainFields = (fields: readonly Field[]): Field[] =>
  fields.flatMap(({ doubt, ...field }) =>
    !doubt ? field : doubt.within ? { ...field, tolerance: doubt.within } : [],
  );
