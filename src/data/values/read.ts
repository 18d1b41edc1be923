// Checks a value from a row against a type. An integer beyond 2^53 is a bigint.
import { INTEGER_LIMITS, isInteger, type Integer, type ValueType } from "../../language/index.js";
import { readDate, readDateTime } from "./dates.js";

/** Gives a value that is not null in its normal form, or nothing if the type does not hold it. */
export type ValueReader = (value: unknown) => unknown;

function integerReader(scalar: Integer): ValueReader {
  const [min, max] = INTEGER_LIMITS[scalar];
  const low = Number(min);
  const high = Number(max);
  return (value) => {
    if (typeof value === "number")
      return Number.isSafeInteger(value) && value >= low && value <= high ? value + 0 : undefined;
    if (typeof value !== "bigint" || value < min || value > max) return undefined;
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  };
}

const isF32 = (value: unknown): boolean =>
  typeof value === "number" && Number.isFinite(Math.fround(value));

function scalarReader({ scalar, values, dimension }: ValueType): ValueReader {
  if (isInteger(scalar)) return integerReader(scalar);
  if (values) {
    const allowed = new Set<unknown>(values);
    return (value) => (allowed.has(value) ? value : undefined);
  }
  switch (scalar) {
    case "String":
    case "Blob":
      return (value) => (typeof value === "string" ? value : undefined);
    case "Bool":
      return (value) => (typeof value === "boolean" ? value : undefined);
    case "F32":
      return (value) => (isF32(value) ? value : undefined);
    case "F64":
      return (value) => (Number.isFinite(value) ? value : undefined);
    case "Date":
      return readDate;
    case "DateTime":
      return readDateTime;
    case "Vector":
      return (value) =>
        Array.isArray(value) && value.length === dimension && value.every(isF32)
          ? value
          : undefined;
  }
}

/** Applies a reader to each element of a list. A stored list may hold nulls. */
export function eachElement(read: ValueReader): ValueReader {
  return (value) => {
    if (!Array.isArray(value)) return undefined;
    const items = (value as unknown[]).map((item) => (item === null ? null : read(item)));
    return items.includes(undefined) ? undefined : items;
  };
}

export const valueReader = (type: ValueType): ValueReader =>
  type.list ? eachElement(scalarReader(type)) : scalarReader(type);
