// Tests one value against a `@range` or a `@check`. Evidence and the rewrite both use these.
import {
  compilePattern,
  isInteger,
  patternProblem,
  type Constraint,
  type Scalar,
  type TypeDef,
  type ValueType,
} from "../../language/index.js";

/** Tests a value that is in its normal form. */
export type ValueTest = (value: unknown) => boolean;

/** The direction from a bound into its range: 1 for a minimum, and -1 for a maximum. */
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

/** An F32 value is widened, but the bound is not rounded to an F32. So 0.1 is not within `..0.1`. */
function floatBound(text: string, inward: Inward, scalar: Scalar): BoundTest {
  const round = scalar === "F32" ? Math.fround : Number;
  const bound = Number(text);
  return inward > 0
    ? (value) => round(value as number) >= bound
    : (value) => round(value as number) <= bound;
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
  return type.list ? (value) => (value as unknown[]).every(test) : test;
}

/**
 * Says why the engine refuses every row that this constraint applies to, or returns undefined if the engine
 * can enforce the constraint.
 */
export function whyUnenforceable(
  { kind, pattern, members }: Constraint,
  type: TypeDef,
): string | undefined {
  if (pattern !== undefined)
    return patternProblem(pattern) && "The engine cannot compile the pattern";
  const isCollection = (name: string): boolean => {
    const held = type.properties.get(name)?.type;
    return held !== undefined && (held.list || held.scalar === "Vector");
  };
  return kind === "unique" && members.some(isCollection)
    ? "The engine cannot compare lists or vectors"
    : undefined;
}
