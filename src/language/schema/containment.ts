// Tests whether one rule allows every value that another rule allows.
import { compareDecimals } from "../../support/index.js";
import type { Bounds, Cardinality } from "./model.js";
import type { ValueType } from "./value-type.js";

export function cardinalityContains(outer: Cardinality, inner: Cardinality): boolean {
  return outer.min <= inner.min && (outer.max ?? Infinity) >= (inner.max ?? Infinity);
}

export function boundsContain(outer: Bounds, inner: Bounds): boolean {
  const holdsMin =
    outer.min === undefined ||
    (inner.min !== undefined && compareDecimals(outer.min, inner.min) <= 0);
  const holdsMax =
    outer.max === undefined ||
    (inner.max !== undefined && compareDecimals(outer.max, inner.max) >= 0);
  return holdsMin && holdsMax;
}

/** The values that all the ranges on one property allow. */
export function intersect(ranges: readonly Bounds[]): Bounds {
  const sorted = (end: keyof Bounds): string[] =>
    ranges.flatMap((range) => range[end] ?? []).sort(compareDecimals);
  return { min: sorted("min").at(-1), max: sorted("max")[0] };
}

/** Whether both are enums and the outer has every value of the inner. */
export function enumContains(outer: ValueType, inner: ValueType): boolean {
  const values = new Set(outer.values);
  return inner.values?.every((value) => values.has(value)) ?? false;
}

const WIDER: Partial<Record<string, readonly string[]>> = {
  I32: ["I64", "F64"],
  U32: ["U64", "I64", "F64"],
  F32: ["F64"],
};

/** Whether the outer is another numeric type that holds every number of the inner exactly. */
export function numbersContain(outer: ValueType, inner: ValueType): boolean {
  return outer.list === inner.list && (WIDER[inner.scalar]?.includes(outer.scalar) ?? false);
}

export const admitsCount = ({ min, max }: Cardinality, count: number): boolean =>
  count >= min && count <= (max ?? Infinity);
