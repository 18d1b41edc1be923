// JSON.parse rounds integers beyond 2^53. The few lines that hold one are read again.

import { STRING } from "../../../grammar/tokens.js";
import { fieldAt, parseJson } from "../../support/index.js";

const isRounded = (value: unknown): boolean =>
  typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;

const LONG_INTEGER = /^-?\d{16,20}$/;
const STRING_OR_NUMBER = new RegExp(`${STRING.source}|-?\\d[\\d.eE+-]*`, "g");

/** Parses the row's data again, with each long integer as text. */
function dataWithDigits(line: string): Record<string, unknown> {
  const quoted = line.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) ? `"${token}"` : token,
  );
  return (JSON.parse(quoted) as { data: Record<string, unknown> }).data;
}

const exact = (value: unknown, digits: unknown): unknown =>
  isRounded(value) && typeof digits === "string" ? BigInt(digits) : value;

/** Gives a function that puts the exact value of one I64 or U64 property into a row's data. */
export function integerRestorer(
  name: string,
): (data: Record<string, unknown>, line: string) => void {
  const key = `"${name}":`;
  const digitsAfter = / *(-?\d{16,20})[ ,}]/y;
  return (data, line) => {
    const value = data[name];
    if (isRounded(value)) {
      // If the name occurs only once in the line, the digits can be read without a second parse.
      const at = line.indexOf(key);
      digitsAfter.lastIndex = at + key.length;
      const digits =
        at >= 0 && at === line.lastIndexOf(key) ? digitsAfter.exec(line)?.[1] : undefined;
      data[name] = exact(value, Number(digits) === value ? digits : dataWithDigits(line)[name]);
    } else if (Array.isArray(value) && value.some(isRounded)) {
      const digits = dataWithDigits(line)[name] as unknown[];
      data[name] = value.map((item, index) => exact(item, digits[index]));
    }
  };
}

const WIDE = "$wide integer";

/**
 * Parses JSON, with a bigint for each integer that a number cannot hold. Returns undefined if the text is not
 * JSON.
 */
export function parseWithWideIntegers(text: string): unknown {
  const value = parseJson(text);
  if (value === undefined || !/[:,[]\s*-?\d{16}/.test(text)) return value;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) && isRounded(Number(token)) ? `{"${WIDE}":"${token}"}` : token,
  );
  return JSON.parse(marked, (_, one: unknown) => {
    const digits = fieldAt(one, WIDE);
    return typeof digits === "string" ? BigInt(digits) : one;
  });
}
