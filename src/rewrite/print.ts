// Writes a row as a line of a load file.
import type { TypeDef } from "../schema/model.js";
import { isNumeric, isTemporal, type ValueType } from "../schema/value-type.js";
import { cached } from "../text/cache.js";
import { Misfit } from "../values/convert.js";
import { storedTime } from "../values/dates.js";
import { propertiesOf, type NewRow } from "./new-row.js";

type Print = (value: unknown) => string;

/** `JSON.stringify` refuses a bigint, and loses the sign of a zero. */
const printNumber: Print = (value) => (Object.is(value, -0) ? "-0.0" : String(value));

function valuePrinter({ scalar, list }: ValueType, isModern: boolean): Print {
  const one: Print =
    isNumeric(scalar) || scalar === "Vector"
      ? printNumber
      : isTemporal(scalar) && !isModern
        ? (value) => String(storedTime(value, scalar))
        : JSON.stringify;
  if (!list && scalar !== "Vector") return one;
  return (value) =>
    `[${(value as unknown[]).map((item) => (item === null ? "null" : one(item))).join()}]`;
}

function typePrinter(type: TypeDef, isModern: boolean): (row: NewRow) => string {
  const isEdge = type.kind === "edge";
  const opening = `{"${isEdge ? "edge" : "type"}":"${type.name}"`;
  const fields = propertiesOf(type).map(({ name, type: held }, index) => ({
    index,
    first: `"${name}":`,
    later: `,"${name}":`,
    print: valuePrinter(held, isModern),
  }));
  return ({ id, from, to, values }) => {
    const idField = id === undefined ? "" : `"id":${JSON.stringify(id)}`;
    let data = isModern ? "" : idField;
    for (const { index, first, later, print } of fields) {
      const value = values[index];
      const isNull = value === undefined || value instanceof Misfit;
      if (!isNull || !isModern)
        data += (data === "" ? first : later) + (isNull ? "null" : print(value));
    }
    const ends = isEdge ? `,"from":${JSON.stringify(from)},"to":${JSON.stringify(to)}` : "";
    return `${opening}${isModern && idField ? `,${idField}` : ""}${ends},"data":{${data}}}`;
  };
}

/** The modern form has a top-level id, dates as text, and no nulls. */
export function rowPrinter(isModern: boolean): (row: NewRow) => string {
  const printerOf = cached((type: TypeDef) => typePrinter(type, isModern));
  return (row) => printerOf(row.type)(row);
}
