// Carries a value from one type to another, only where nothing is lost or made up.
import {
  isInteger,
  isNumeric,
  printValueType,
  type Scalar,
  type ValueType,
} from "../../language/index.js";
import { DAY_MS, isFinerThanStored, storedTime } from "./dates.js";
import { fitsF32, shortestF32 } from "./floats.js";
import { eachElement, valueReader, type ValueReader } from "./read.js";

/** A value that its property's type does not hold. */
export class Misfit {
  constructor(readonly value: unknown) {}
}

const same: ValueReader = (value) => value;
const never: ValueReader = () => undefined;

function castNumber(to: Scalar): ValueReader {
  if (isInteger(to)) return (value) => (Number.isInteger(value) ? BigInt(value as number) : value);
  return (value) => {
    const number = Number(value);
    const isExact = typeof value !== "bigint" || BigInt(number) === value;
    return isExact && (to === "F64" || fitsF32(number)) ? number : undefined;
  };
}

/** Text becomes a number or a boolean only if converting it back gives the same text, so `007` does not. */
function castText(to: Scalar): ValueReader {
  // A load would cut a time down to its day, or to milliseconds.
  if (to === "Date") return (text) => (/\d[Tt ]\d/.test(text as string) ? undefined : text);
  if (to === "DateTime") return (text) => (isFinerThanStored(text) ? undefined : text);
  if (to === "Bool")
    return (text) => (text === "true" ? true : text === "false" ? false : undefined);
  if (isInteger(to))
    return (text) =>
      /^(0|-?[1-9]\d{0,19})$/.test(text as string) ? BigInt(text as string) : undefined;
  if (!isNumeric(to)) return never;
  const narrow = castNumber(to);
  return (text) => (String(Number(text)) === text ? narrow(Number(text)) : undefined);
}

function castScalar(from: Scalar, to: Scalar): ValueReader {
  if (from === to) return same;
  if (from === "Blob" || from === "Vector") return never;
  if (from === "String") return castText(to);
  // An export widens an F32, so 19.99 comes as 19.989999771118164.
  if (to === "String")
    return from === "F32" ? (value) => String(shortestF32(value as number)) : String;
  if (from === "Date" && to === "DateTime") return (value) => storedTime(value, from) * DAY_MS;
  // A time other than midnight gives a fraction of a day, which is not a valid Date.
  if (from === "DateTime" && to === "Date") return (value) => storedTime(value, from) / DAY_MS;
  return isNumeric(from) && isNumeric(to) ? castNumber(to) : never;
}

const isMany = ({ list, scalar }: ValueType): boolean => list || scalar === "Vector";
const elementOf = ({ scalar }: ValueType): Scalar => (scalar === "Vector" ? "F32" : scalar);

function cast(from: ValueType, to: ValueType): ValueReader {
  const each = castScalar(elementOf(from), elementOf(to));
  if (isMany(from) && isMany(to)) return eachElement(each);
  if (isMany(to)) return (value) => eachElement(each)([value]);
  return isMany(from)
    ? (value) => (Array.isArray(value) && value.length === 1 ? each(value[0]) : undefined)
    : each;
}

/** Returns a function that converts a non-null value to the new type's normal form, or to a `Misfit`. */
export function converter(from: ValueType, to: ValueType): ValueReader {
  const readNew = valueReader(to);
  if (printValueType(from) === printValueType(to)) return (raw) => readNew(raw) ?? new Misfit(raw);
  const readOld = valueReader(from);
  const carry = cast(from, to);
  return (raw) => {
    const value = readOld(raw);
    // A value that does not fit the old type may have been corrected by hand already.
    return readNew(value === undefined ? raw : carry(value)) ?? new Misfit(value ?? raw);
  };
}
