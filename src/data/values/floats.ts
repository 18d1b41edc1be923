/** The shortest decimal that reads back as the same 32-bit float. */
export function shortestF32(value: number): number {
  const stored = Math.fround(value);
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(stored.toPrecision(digits));
    if (Math.fround(candidate) === stored) return candidate;
  }
  return Number(stored.toPrecision(9));
}

/** Whether a number keeps its digits as an F32: 0.1 does. A whole number must be exact. */
export const fitsF32 = (value: number): boolean =>
  Math.fround(value) === value || (!Number.isInteger(value) && shortestF32(value) === value);

const POWERS = Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));

/** The engine's JSON reader rounds the digits to a float and then scales that, so it rounds twice. */
function asLoaded(digits: string, exponent: number): number {
  if (exponent < -308) return asLoaded(digits, -308) / (POWERS[-308 - exponent] ?? Infinity);
  const scale = POWERS[Math.abs(exponent)] ?? Infinity;
  return exponent < 0 ? Number(digits) / scale : Number(digits) * scale;
}

function digitsOf(size: number, fractionDigits?: number): [digits: string, exponent: number] {
  const [mantissa = "", power] = size.toExponential(fractionDigits).split("e");
  const digits = mantissa.replace(".", "");
  return [digits, Number(power) - digits.length + 1];
}

/** Yields other spellings of a float, with as many digits as fit in the 64 bits that the engine reads. */
function* spellingsOfFloat(size: number): Generator<[digits: string, exponent: number]> {
  for (const length of [17, 18, 19, 16, 20]) {
    const [digits, exponent] = digitsOf(size, length - 1);
    if (length === 20 && digits > "18446") return;
    const step = 10n ** BigInt(Math.max(0, length - 17));
    for (let away = 0n; away <= 12n; away++)
      for (const sign of [1n, -1n]) yield [String(BigInt(digits) + sign * away * step), exponent];
  }
}

/**
 * Returns a text that every JSON reader, including the engine's, reads as exactly this F64. Returns undefined
 * for the few numbers that have no such text.
 */
export function loadableText(value: number): string | undefined {
  const plain = String(value);
  if (plain.length <= 15 && !plain.includes("e")) return Object.is(value, -0) ? "-0.0" : plain;
  const size = Math.abs(value);
  if (size < 1e15 && asLoaded(...digitsOf(size)) === size) return plain;
  const sign = value < 0 ? "-" : "";
  for (const [digits, exponent] of [digitsOf(size), ...spellingsOfFloat(size)])
    if (asLoaded(digits, exponent) === size && Number(`${digits}e${exponent}`) === size)
      return `${sign}${digits.slice(0, 1)}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${exponent + digits.length - 1}`;
  return undefined;
}
