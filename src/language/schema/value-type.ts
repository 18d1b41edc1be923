const INTEGERS = ["I32", "I64", "U32", "U64"] as const;
export const SCALARS = [
  "String",
  "Bool",
  ...INTEGERS,
  "F32",
  "F64",
  "Date",
  "DateTime",
  "Blob",
] as const;

export type Scalar = (typeof SCALARS)[number] | "Vector";
export type Integer = (typeof INTEGERS)[number];

/** A property's type, apart from whether it may be null. */
export interface ValueType {
  readonly scalar: Scalar;
  readonly list: boolean;
  readonly dimension?: number;
  /** An enum is a string with these values, sorted. */
  readonly values?: readonly string[];
}

export const isInteger = (scalar: Scalar): scalar is Integer =>
  (INTEGERS as readonly string[]).includes(scalar);

export const isNumeric = (scalar: Scalar): boolean =>
  isInteger(scalar) || scalar === "F32" || scalar === "F64";

export const INTEGER_LIMITS: Readonly<Record<Integer, readonly [min: bigint, max: bigint]>> = {
  I32: [-(2n ** 31n), 2n ** 31n - 1n],
  I64: [-(2n ** 63n), 2n ** 63n - 1n],
  U32: [0n, 2n ** 32n - 1n],
  U64: [0n, 2n ** 64n - 1n],
};

export const isTemporal = (scalar: Scalar | undefined): scalar is "Date" | "DateTime" =>
  scalar === "Date" || scalar === "DateTime";
