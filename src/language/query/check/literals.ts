import type { Compound, Literal } from "../../../../grammar/query/tree.js";
import type { Span } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import { clip, quote } from "../../../support/index.js";
import { stringValue } from "../../parser/strings.js";
import { printValueType } from "../../schema/print.js";
import { isNumeric, isTemporal, type ValueType } from "../../schema/value-type.js";
import { NO_CODE } from "../fault.js";
import { hasFeature } from "../levels.js";
import type { Typed } from "../uses.js";
import { describeType, fail, typesFit, type QueryScope } from "./scope.js";

const DAY = /^(\d{4}|[+-]\d{4,6})-?(\d\d?)-?(\d\d?)/;
const TIME = /^([Tt ]([01]\d|2[0-3]):?[0-5]\d:?([0-5]\d|60)(\.\d+)?( *\S+)?)?$/;

function isValidDate({ scalar, text }: Literal): boolean {
  const value = stringValue(text);
  const [day = "", year, month, date] = DAY.exec(value) ?? [];
  const rest = value.slice(day.length);
  const parsed = new Date(
    new Date(0).setUTCFullYear(Number(year), Number(month) - 1, Number(date)),
  );
  return (
    parsed.getUTCMonth() === Number(month) - 1 &&
    (scalar === "Date" ? rest === "" : TIME.test(rest))
  );
}

function faultOf(literal: Literal, { refusesFinerTimes }: Release): string | false {
  const { scalar, text } = literal;
  if (scalar === "F64") return !Number.isFinite(Number(text)) && "is too large for an F64";
  if (!isTemporal(scalar)) return false;
  if (!isValidDate(literal)) return `is not a valid ${scalar}`;
  return refusesFinerTimes && /\.\d{3}0*[1-9]/.test(text) && "is more precise than milliseconds";
}

export function typeOfLiteral(literal: Literal | Compound, scope: QueryScope): Typed {
  const { release } = scope;
  if (literal.kind === "literal") {
    const fault = hasFeature(release, "checkedLiterals") && faultOf(literal, release);
    if (fault) fail("T3", literal, `${clip(literal.text, 60)} ${fault}.`);
    return { type: { scalar: literal.scalar, list: false }, literal };
  }
  const items = literal.operands.map(
    (item) => typeOfLiteral(item as Literal | Compound, scope).type as ValueType,
  );
  const [first = { scalar: "String", list: false }] = items;
  const code = (later: string): string => (hasFeature(release, "moreErrorCodes") ? later : NO_CODE);
  if (first.list) fail(code("T52"), literal, "A list cannot hold lists.");
  if (!items.every((item) => typesFit(item, first)))
    fail(code("T53"), literal, "The items of a list must all have the same type.");
  return { type: { scalar: first.scalar, list: true }, literal };
}

export const isEmptyList = ({ literal }: Typed): boolean =>
  literal?.kind === "list" && literal.operands.length === 0;

/** The length of a list of numbers, which may stand for a vector. */
export function vectorLength({ literal, type }: Typed): number | undefined {
  return literal?.kind === "list" && type && isNumeric(type.scalar)
    ? literal.operands.length
    : undefined;
}

/** The literal itself, or the items of a list. */
export const literalsIn = ({ literal }: Typed): Literal[] =>
  (literal?.kind === "list" ? literal.operands : literal ? [literal] : []).filter(
    (item) => item.kind === "literal",
  );

/** Checks that a literal is a valid value for the property that it is assigned to or matched with. */
export function checkLiteralFits(given: Typed, wanted: ValueType, name: string, span: Span): void {
  const length = wanted.dimension === undefined ? undefined : vectorLength(given);
  const fits =
    length === undefined ? given.type && typesFit(given.type, wanted) : length === wanted.dimension;
  const shown = clip(printValueType(wanted), 120);
  if (!fits)
    fail(
      "T3",
      span,
      `${quote(name)} is ${shown}, but this value is ${length === undefined ? describeType(given) : `a list of length ${length}`}.`,
    );
  const [only] = literalsIn(given);
  if (only && wanted.values?.includes(stringValue(only.text)) === false)
    fail("T3", span, `${clip(only.text, 60)} is not a value of ${quote(name)}, which is ${shown}.`);
}
