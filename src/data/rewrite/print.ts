// Writes a row as a line of a load file, and estimates its size in memory as the engine does.
import { isTemporal, type Scalar, type TypeDef, type ValueType } from "../../language/index.js";
import { Misfit } from "../values/convert.js";
import { storedTime } from "../values/dates.js";
import { loadableText } from "../values/floats.js";
import { BASE64, isBlobUri } from "../values/read.js";
import { AWAITED, propertiesOf, type NewRow } from "./new-row.js";

/** Takes the output piece by piece. */
export type Write = (text: string) => void;

/** Writes a value, and returns the part of its size in bytes that depends on its length. */
type Print = (value: unknown, write: Write) => number;

/** The bytes that every cell takes in addition to its value, even if the value is null. */
const CELL_BYTES = 16;
const LIST_TEXT_BYTES = 8;
const DIMENSION_BYTES = 5;

const WIDTHS: Partial<Record<Scalar, number>> = {
  Bool: 1,
  I32: 4,
  U32: 4,
  F32: 4,
  Date: 4,
  I64: 8,
  U64: 8,
  F64: 8,
  DateTime: 8,
};

const encoder = new TextEncoder();

function printText(value: unknown, write: Write): number {
  const text = value as string;
  // Most text is ASCII and needs no escape, and finding that out is faster than `JSON.stringify`.
  if (/[^ !#-[\]-~]/.test(text)) {
    write(JSON.stringify(text));
    return encoder.encode(text).length;
  }
  write('"');
  write(text);
  write('"');
  return text.length;
}

export interface RowForm {
  /** The modern form has a top-level id, writes dates as text, and leaves nulls out. */
  readonly isModern: boolean;
  /** A vector that is still to be computed is written as `[]`, and not as a null. */
  readonly showsAwaited?: boolean;
  /** Called for each F64 that a load may read as a neighbouring number. */
  readonly onInexact?: () => void;
}

function textOfScalar(
  scalar: Scalar,
  { isModern, onInexact }: RowForm,
): (value: unknown) => string {
  if (scalar === "F64")
    return (value) => {
      const text = loadableText(value as number);
      if (text === undefined) onInexact?.();
      return text ?? String(value);
    };
  if (isTemporal(scalar))
    return isModern
      ? (value) => (typeof value === "string" ? `"${value}"` : String(value))
      : (value) => String(storedTime(value, scalar));
  // `JSON.stringify` refuses a bigint, and loses the sign of a zero.
  return (value) => (Object.is(value, -0) ? "-0.0" : String(value));
}

function scalarPrinter(scalar: Scalar, form: RowForm): Print {
  if (scalar === "String") return printText;
  if (scalar === "Blob")
    return (value, write) => {
      const bytes = printText(value, write);
      return isBlobUri(value as string) ? bytes : ((bytes - BASE64.length) * 3) / 4;
    };
  const textOf = textOfScalar(scalar, form);
  return (value, write) => {
    write(textOf(value));
    return 0;
  };
}

function valuePrinter({ scalar, list }: ValueType, form: RowForm): Print {
  const one = scalarPrinter(scalar, form);
  if (!list && scalar !== "Vector") return one;
  const itemBytes =
    scalar === "Vector" ? 0 : scalar === "String" ? LIST_TEXT_BYTES : (WIDTHS[scalar] ?? 0) + 1;
  return (items, write) => {
    let bytes = 0;
    write("[");
    (items as unknown[]).forEach((item, index) => {
      if (index > 0) write(",");
      bytes += itemBytes + one(item, write);
    });
    write("]");
    return bytes;
  };
}

const fixedBytes = ({ scalar, list, dimension = 0 }: ValueType): number =>
  CELL_BYTES + dimension * DIMENSION_BYTES + (list ? 0 : (WIDTHS[scalar] ?? 0));

/** Returns a function that writes a row without a line ending, and returns the row's size in memory. */
export function rowPrinter(type: TypeDef, form: RowForm): (row: NewRow, write: Write) => number {
  const { isModern, showsAwaited } = form;
  const isEdge = type.kind === "edge";
  const opening = `{"${isEdge ? "edge" : "type"}":"${type.name}"`;
  const fields = propertiesOf(type).map(({ name, type: held }, index) => ({
    index,
    first: `"${name}":`,
    later: `,"${name}":`,
    print: valuePrinter(held, form),
  }));
  const leastBytes = propertiesOf(type).reduce(
    (sum, { type: held }) => sum + fixedBytes(held),
    (isEdge ? 3 : 1) * CELL_BYTES,
  );
  const field = (label: string, value: string, write: Write): number => {
    write(label);
    return printText(value, write);
  };
  return ({ id, from, to, values }, write) => {
    let bytes = leastBytes;
    write(opening);
    if (isModern && id !== undefined) bytes += field(',"id":', id, write);
    if (isEdge) bytes += field(',"from":', from, write) + field(',"to":', to, write);
    write(',"data":{');
    if (!isModern && id !== undefined) bytes += field('"id":', id, write);
    let isFirst = isModern || id === undefined;
    for (const { index, first, later, print } of fields) {
      const value = values[index];
      const isNull =
        value === undefined || value instanceof Misfit || (value === AWAITED && !showsAwaited);
      if (isNull && isModern) continue;
      write(isFirst ? first : later);
      isFirst = false;
      if (isNull) write("null");
      else bytes += print(value, write);
    }
    write("}}");
    return bytes;
  };
}
