// Tests one value against a `@range` or a `@check`. Evidence and the rewrite both use these.
import { compilePattern } from "../pattern/matcher.js";
import type { Constraint } from "../schema/model.js";
import { isInteger, type Scalar, type ValueType } from "../schema/value-type.js";

/** Takes a value in its normal form. Nothing if it cannot be told whether the engine takes it. */
export type ValueTest = (value: unknown) => boolean | undefined;

/** A bound that compares exactly with the type's values. `inward` is the way into the range. */
function boundOf(text: string, scalar: Scalar, inward: 1n | -1n): number | bigint {
  if (!isInteger(scalar)) return scalar === "F32" ? Math.fround(Number(text)) : Number(text);
  const [whole = "", fraction = "0"] = text.split(".");
  const wasCutOutward = fraction !== "0" && text.startsWith("-") === inward < 0n;
  const bound = BigInt(whole) + (wasCutOutward ? inward : 0n);
  return Number.isSafeInteger(Number(bound)) ? Number(bound) : bound;
}

function rangeTest({ min, max }: Constraint, { scalar }: ValueType): ValueTest {
  const low = min === undefined ? -Infinity : boundOf(min, scalar, 1n);
  const high = max === undefined ? Infinity : boundOf(max, scalar, -1n);
  return (value) => {
    const number = scalar === "F32" ? Math.fround(value as number) : (value as number | bigint);
    return number >= low && number <= high;
  };
}

export function valueTest(constraint: Constraint, type: ValueType): ValueTest {
  const test =
    constraint.pattern === undefined
      ? rangeTest(constraint, type)
      : (compilePattern(constraint.pattern) as ValueTest);
  if (!type.list) return test;
  return (value) => {
    const answers = (value as unknown[]).map((item) => item === null || test(item));
    return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
  };
}
