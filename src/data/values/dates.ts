// A date is held as the modern export writes it. A load also accepts several other spellings, and a count of
// days or milliseconds since 1970.
export const DAY_MS = 86_400_000;

const DATE = /^\d{4}-\d\d-\d\d$/;
const DATE_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,3})?$/;
const LOOSE_DAY = /^(?:(\d{4}|[+-]\d{4,6})-(\d\d?)-(\d\d?)|(\d{4})(\d\d)(\d\d))$/;
const LOOSE_TIME =
  /^(\d{4}-\d\d-\d\d)[Tt ]([01]\d|2[0-3])(?::([0-5]\d):([0-5]\d|60)(?:\.(\d+))?|([0-5]\d)([0-5]\d|60))(?:[Zz]| *UTC| *([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

/** `Date.parse` would take February 30 for a day in March. */
function isCalendarDay(year: number, month: number, day: number): boolean {
  const isLeapDay =
    month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapDay || (day >= 1 && day <= (MONTH_DAYS[month - 1] ?? 0));
}

const startsWithDay = (text: string): boolean =>
  isCalendarDay(
    twoDigits(text, 0) * 100 + twoDigits(text, 2),
    twoDigits(text, 5),
    twoDigits(text, 8),
  );

/** Years beyond four digits have no text that every load takes, so they stay numbers. */
function timeText(ms: number): string | undefined {
  return ms >= -62_167_219_200_000 && ms < 253_402_300_800_000
    ? new Date(ms).toISOString().slice(0, -1)
    : undefined;
}

/** Returns the day as milliseconds since 1970, or NaN if the text is not a valid day. */
function looseDay(text: string): number {
  const [year, month = 0, day = 0] =
    LOOSE_DAY.exec(text)?.slice(1).filter(Boolean).map(Number) ?? [];
  return year !== undefined && isCalendarDay(year, month, day)
    ? new Date(0).setUTCFullYear(year, month - 1, day)
    : NaN;
}

function looseTime(text: string): { readonly ms: number; readonly finer: string } {
  const [
    ,
    day = "",
    hour,
    min,
    sec,
    fraction = "",
    bareMin,
    bareSec,
    sign,
    offHours = 0,
    offMinutes = 0,
  ] = LOOSE_TIME.exec(text) ?? [];
  const offset = (Number(offHours) * 60 + Number(offMinutes)) * (sign === "-" ? -1 : 1);
  const minutes = Number(hour) * 60 + Number(min ?? bareMin) - offset;
  const seconds = minutes * 60 + Number(sec ?? bareSec);
  return {
    ms: looseDay(day) + seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0")),
    finer: /[1-9]/.test(fraction.slice(3)) ? fraction.slice(3, 9) : "",
  };
}

export function readDate(value: unknown): string | number | undefined {
  if (typeof value === "number")
    return (value | 0) === value ? (timeText(value * DAY_MS)?.slice(0, 10) ?? value) : undefined;
  if (typeof value !== "string") return undefined;
  if (DATE.test(value)) return startsWithDay(value) ? value : undefined;
  return readDate(
    Math.floor((LOOSE_DAY.test(value) ? looseDay(value) : looseTime(value).ms) / DAY_MS),
  );
}

export function readDateTime(value: unknown): string | number | undefined {
  if (typeof value === "number")
    return Number.isSafeInteger(value) ? (timeText(value) ?? value) : undefined;
  if (typeof value !== "string") return undefined;
  if (DATE_TIME.test(value)) return startsWithDay(value) ? value : undefined;
  if (value.length <= 10) return readDateTime(looseDay(value));
  const { ms, finer } = looseTime(value);
  const time = readDateTime(ms);
  return typeof time === "string" ? time + finer : time;
}

/** Whether a DateTime has digits past the milliseconds that the engine keeps. */
export const isFinerThanStored = (value: unknown): boolean =>
  typeof value === "string" && /\.\d{3}0*[1-9]/.test(value);

/** Returns the number that the engine stores: days since 1970 for a Date, and milliseconds for a DateTime. */
export function storedTime(value: unknown, scalar: "Date" | "DateTime"): number {
  if (typeof value !== "string") return Number(value);
  return scalar === "Date" ? Date.parse(value) / DAY_MS : Date.parse(`${value}Z`);
}
