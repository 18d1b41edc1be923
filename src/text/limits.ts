const MEGABYTE = 1024 * 1024;

export const MAX_SCHEMA_BYTES = 32 * MEGABYTE;
export const MAX_DATA_LINE_BYTES = 64 * MEGABYTE;

/** nearley keeps its chart for a whole declaration. */
export const MAX_DECLARATION_TOKENS = 1_000_000;

export const megabytes = (bytes: number): string => `${bytes / MEGABYTE} MB`;
