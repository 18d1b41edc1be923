// Limits on input size, set far above real use. They keep a mistaken or hostile input from taking all memory.
import { formatCount } from "./words.js";

const MEGABYTE = 1024 * 1024;

export const MAX_SCHEMA_BYTES = 32 * MEGABYTE;
export const MAX_DATA_LINE_BYTES = 64 * MEGABYTE;

/** The limits for one schema. Each key is the name that the error message uses. */
export const SCHEMA_LIMITS = {
  characters: MAX_SCHEMA_BYTES,
  lines: 4_000_000,
  declarations: 500_000,
  "tokens in one declaration": 1_000_000,
  "inherited properties": 2_000_000,
  "errors and warnings": 500_000,
} as const;

export const megabytes = (bytes: number): string => `${bytes / MEGABYTE} MB`;

export class LimitError extends Error {
  constructor(
    what: keyof typeof SCHEMA_LIMITS,
    /** Where in the text the limit was exceeded. */
    readonly offset: number,
  ) {
    super(`The schema exceeds the limit of ${formatCount(SCHEMA_LIMITS[what])} ${what}.`);
  }
}

export function checkLimit(what: keyof typeof SCHEMA_LIMITS, count: number, offset: number): void {
  if (count > SCHEMA_LIMITS[what]) throw new LimitError(what, offset);
}

/** The limits for one query. Each key is the name that the error message uses. */
export const QUERY_LIMITS = {
  tokens: 100_000,
  "levels of nesting": 200,
  "uses of and, or and not": 500,
} as const;
