// Decimal numbers as text, compared exactly: range bounds go past what a double can hold.

/** Drops leading and trailing zeros, but keeps `9.0` apart from `9`, as the engine does. */
export function normalizeDecimal(text: string): string {
  const [whole = "", fraction] = text.replaceAll("_", "").replace("-", "").split(".");
  let digits = whole.replace(/^0+(?=\d)/, "");
  if (fraction !== undefined) {
    let length = fraction.length;
    while (length > 1 && fraction[length - 1] === "0") length--;
    digits += `.${fraction.slice(0, length)}`;
  }
  return text.startsWith("-") && /[1-9]/.test(digits) ? `-${digits}` : digits;
}

/** Compares two normalised decimals. */
export function compareDecimals(a: string, b: string): number {
  const aNegative = a.startsWith("-");
  const bNegative = b.startsWith("-");
  if (aNegative !== bNegative) return aNegative ? -1 : 1;
  const [aWhole = "", aFraction = "0"] = a.split(".");
  const [bWhole = "", bFraction = "0"] = b.split(".");
  const left = aWhole + aFraction;
  const right = bWhole + bFraction;
  const magnitude =
    Math.sign(aWhole.length - bWhole.length) || (left < right ? -1 : left > right ? 1 : 0);
  return aNegative ? 0 - magnitude : magnitude;
}

/** A number without an exponent, as the engine writes it in an id. */
export function plainDecimal(value: number): string {
  const [, sign = "", digit = "", fraction = "", exponent] =
    /^(-?)(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const digits = digit + fraction;
  const power = Number(exponent);
  return (
    sign + (power < 0 ? `0.${"0".repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, "0"))
  );
}

/** The engine keeps a decimal bound as an F64, so digits beyond that precision are dropped. */
export function normalizeBound(text: string): string {
  const exact = normalizeDecimal(text);
  if (!exact.includes(".") || !Number.isFinite(Number(exact))) return exact;
  const stored = plainDecimal(Number(exact));
  return stored.includes(".") ? stored : `${stored}.0`;
}
