// The text by which the engine tells values apart, for ids and for uniqueness.
import { isTemporal, type ValueType } from "../../language/index.js";
import { clip, plainDecimal } from "../../support/index.js";
import { storedTime } from "./dates.js";
import { shortestF32 } from "./floats.js";

export type ValueText = (value: unknown) => string;

function scalarText({ scalar }: ValueType): ValueText {
  if (isTemporal(scalar)) return (value) => String(storedTime(value, scalar));
  if (scalar === "F32" || scalar === "Vector")
    return (value) => plainDecimal(shortestF32(value as number));
  return scalar === "F64" ? (value) => plainDecimal(value as number) : String;
}

/**
 * Returns a function that turns a value in its normal form into text. An endpoint has no type, and is text
 * already.
 */
export function valueText(type: ValueType | undefined): ValueText {
  if (!type) return String;
  const each = scalarText(type);
  if (!type.list && type.scalar !== "Vector") return each;
  return (value) => JSON.stringify((value as unknown[]).map(each));
}

/** Like `valueText`, except that a date stays as it is written. */
export const spelledText = (type: ValueType | undefined): ValueText =>
  isTemporal(type?.scalar) ? String : valueText(type);

/** Formats a value for a message, and shortens it if it is long. */
export function showValue(value: unknown): string {
  if (typeof value === "bigint" || typeof value === "number") return String(value);
  try {
    return clip(JSON.stringify(value), 60);
  } catch {
    // The value holds a bigint, is nested too deeply, or is not JSON data at all.
    return Array.isArray(value) ? "[…]" : "{…}";
  }
}
