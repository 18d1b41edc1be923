// Checks a value from a row against a type. An integer beyond 2^53 is a bigint.
import { INTEGER_LIMITS, isInteger, type Integer, type ValueType } from "../../language/index.js";
import { readDate, readDateTime } from "./dates.js";

/** Returns a non-null value in its normal form, or undefined if the value does not fit the type. */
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

/** Half of a surrogate pair is valid in JSON, but cannot be encoded as UTF-8. */
const isWholeText = (value: unknown): value is string =>
  typeof value === "string" && value.isWellFormed();

export const BASE64 = "base64:";

/** Valid Base64 must be padded, and must have no stray bits at its end. */
const isBase64 = (text: string): boolean =>
  (text.length - BASE64.length) % 4 === 0 &&
  /^base64:[A-Za-z\d+/]*(?:(?<=[AQgw])==|(?<=[AEIMQUYcgkosw048])=)?$/.test(text);

export const isBlobUri = (text: string): boolean => /^(?!base64:)[a-z][a-z\d+.-]*:\S/i.test(text);

function scalarReader({ scalar, values, dimension }: ValueType): ValueReader {
  if (isInteger(scalar)) return integerReader(scalar);
  if (values) {
    const allowed = new Set<unknown>(values);
    return (value) => (allowed.has(value) ? value : undefined);
  }
  switch (scalar) {
    case "String":
      return (value) => (isWholeText(value) ? value : undefined);
    case "Blob":
      return (value) =>
        isWholeText(value) && (isBase64(value) || isBlobUri(value)) ? value : undefined;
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

/** Applies a reader to each element of a list. A load refuses a null among them. */
export function eachElement(read: ValueReader): ValueReader {
  return (value) => {
    if (!Array.isArray(value)) return undefined;
    const items = (value as unknown[]).map((item) => (item === null ? undefined : read(item)));
    return items.includes(undefined) ? undefined : items;
  };
}

export const valueReader = (type: ValueType): ValueReader =>
  type.list ? eachElement(scalarReader(type)) : scalarReader(type);
