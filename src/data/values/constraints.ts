// Tests one value against a `@range` or a `@check`. Evidence and the rewrite both use these.
import {
  compilePattern,
  isInteger,
  type Constraint,
  type Scalar,
  type ValueType,
} from "../../language/index.js";
import { compareDecimals, normalizeDecimal } from "../../support/index.js";
import { plainDecimal, shortestF32 } from "./floats.js";

/** Takes a value in its normal form. Nothing if it cannot be told whether the engine takes it. */
export type ValueTest = (value: unknown) => boolean | undefined;

/** The way from a bound into its range. */
type Inward = 1 | -1;

type BoundTest = (value: unknown) => boolean;

function integerBound(text: string, inward: Inward): BoundTest {
  const [whole = "", fraction = "0"] = text.split(".");
  const wasCutOutward = fraction !== "0" && text.startsWith("-") === inward < 0;
  const exact = BigInt(whole) + BigInt(wasCutOutward ? inward : 0);
  const bound = Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
  return inward > 0
    ? (value) => (value as number | bigint) >= bound
    : (value) => (value as number | bigint) <= bound;
}

/**
 * The float nearest to a bound counts as its shortest decimal. So as an F32, 0.1 is within `..0.1`,
 * and 1 is not within `..0.99999999`.
 */
function floatBound(text: string, inward: Inward, scalar: Scalar): BoundTest {
  const round = scalar === "F32" ? Math.fround : Number;
  const bound = round(Number(text));
  const digits = (): string =>
    normalizeDecimal(plainDecimal(scalar === "F32" ? shortestF32(bound) : bound));
  const holdsNearest = Number.isFinite(bound) && compareDecimals(digits(), text) * inward >= 0;
  return (value) => {
    const number = round(value as number);
    return number === bound ? holdsNearest : number > bound === inward > 0;
  };
}

function rangeTest({ min, max }: Constraint, { scalar }: ValueType): ValueTest {
  const testOf = (text: string | undefined, inward: Inward): BoundTest => {
    if (text === undefined) return () => true;
    return isInteger(scalar) ? integerBound(text, inward) : floatBound(text, inward, scalar);
  };
  const holdsMin = testOf(min, 1);
  const holdsMax = testOf(max, -1);
  return (value) => holdsMin(value) && holdsMax(value);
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
