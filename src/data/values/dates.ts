// A date is held as the modern export spells it, and a load also takes the count since 1970.
export const DAY_MS = 86_400_000;

const DATE = /^\d{4}-\d\d-\d\d$/;
const DATE_TIME =
  /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

/** `Date.parse` would take February 30 for a day in March. */
function isCalendarDay(text: string): boolean {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const isLeapDay =
    month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapDay || (day >= 1 && day <= (MONTH_DAYS[month - 1] ?? 0));
}

/** Years beyond four digits have no text that a load takes, so they stay numbers. */
function timeText(ms: number): string | undefined {
  return ms >= -62_167_219_200_000 && ms < 253_402_300_800_000
    ? new Date(ms).toISOString().slice(0, -1)
    : undefined;
}

export function readDate(value: unknown): string | number | undefined {
  if (typeof value === "number")
    return (value | 0) === value ? (timeText(value * DAY_MS)?.slice(0, 10) ?? value) : undefined;
  return typeof value === "string" && DATE.test(value) && isCalendarDay(value) ? value : undefined;
}

export function readDateTime(value: unknown): string | number | undefined {
  if (typeof value === "number")
    return Number.isSafeInteger(value) ? (timeText(value) ?? value) : undefined;
  const match = typeof value === "string" ? DATE_TIME.exec(value) : null;
  if (!match || !isCalendarDay(match[0])) return undefined;
  const text = match[0].charAt(10) === "T" ? match[0] : match[0].replace(" ", "T");
  return match[1] === undefined ? text : timeText(Date.parse(text));
}

/** The count that the engine stores, of a value that was read as a Date or a DateTime. */
export function storedTime(value: unknown, scalar: "Date" | "DateTime"): number {
  if (typeof value !== "string") return Number(value);
  return scalar === "Date" ? Date.parse(value) / DAY_MS : Date.parse(`${value}Z`);
}
