/**
 * The most data of one type that one load accepts, by the engine's estimate of its size in memory. It is
 * also the limit for one line, and for a file that is sent to a server.
 */
export const LOAD_BYTES = 32 * 1024 * 1024;

/** The most rows of one type that one merge or append accepts. An overwrite has no row limit. */
export const MERGE_ROWS = 8192;
