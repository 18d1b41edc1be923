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

/** A number without an exponent, as the engine writes it in an id. */
export function plainDecimal(value: number): string {
  const [, sign, digit, fraction = "", exponent] =
    /^(-?)(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const digits = `${digit ?? ""}${fraction}`;
  const power = Number(exponent);
  return (
    (sign ?? "") +
    (power < 0 ? `0.${"0".repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, "0"))
  );
}
