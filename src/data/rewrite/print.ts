// Writes a row as a line of a load file.
import { isNumeric, isTemporal, type TypeDef, type ValueType } from "../../language/index.js";
import { Misfit } from "../values/convert.js";
import { storedTime } from "../values/dates.js";
import { propertiesOf, type NewRow } from "./new-row.js";

/** Takes the output piece by piece. */
export type Write = (text: string) => void;

type Print = (value: unknown, write: Write) => void;

/** `JSON.stringify` refuses a bigint, and loses the sign of a zero. */
const numberText = (value: unknown): string => (Object.is(value, -0) ? "-0.0" : String(value));

const printJson: Print = (value, write) => {
  // Most text needs no escape, and finding that out is faster than `JSON.stringify`.
  if (typeof value === "string" && !/[^ !#-[\]-\ud7ff]/.test(value)) {
    write('"');
    write(value);
    write('"');
  } else {
    write(JSON.stringify(value));
  }
};

function valuePrinter({ scalar, list }: ValueType, isModern: boolean): Print {
  const one: Print =
    isNumeric(scalar) || scalar === "Vector"
      ? (value, write) => write(numberText(value))
      : isTemporal(scalar) && !isModern
        ? (value, write) => write(String(storedTime(value, scalar)))
        : printJson;
  if (!list && scalar !== "Vector") return one;
  return (items, write) => {
    write("[");
    (items as unknown[]).forEach((item, index) => {
      if (index > 0) write(",");
      if (item === null) write("null");
      else one(item, write);
    });
    write("]");
  };
}

/** Leaves the line's end out. The modern form has a top-level id, dates as text, and no nulls. */
export function rowPrinter(type: TypeDef, isModern: boolean): (row: NewRow, write: Write) => void {
  const isEdge = type.kind === "edge";
  const opening = `{"${isEdge ? "edge" : "type"}":"${type.name}"`;
  const fields = propertiesOf(type).map(({ name, type: held }, index) => ({
    index,
    first: `"${name}":`,
    later: `,"${name}":`,
    print: valuePrinter(held, isModern),
  }));
  const field = (label: string, value: string, write: Write): void => {
    write(label);
    printJson(value, write);
  };
  return ({ id, from, to, values }, write) => {
    write(opening);
    if (isModern && id !== undefined) field(',"id":', id, write);
    if (isEdge) field(',"from":', from, write);
    if (isEdge) field(',"to":', to, write);
    write(',"data":{');
    if (!isModern && id !== undefined) field('"id":', id, write);
    let isFirst = isModern || id === undefined;
    for (const { index, first, later, print } of fields) {
      const value = values[index];
      const isNull = value === undefined || value instanceof Misfit;
      if (isNull && isModern) continue;
      write(isFirst ? first : later);
      isFirst = false;
      if (isNull) write("null");
      else print(value, write);
    }
    write("}}");
  };
}
