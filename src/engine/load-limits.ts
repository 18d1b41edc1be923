/**
 * What one load takes of a type, as the engine estimates its size in memory. It is also the most that one line may
 * have, and the largest file that a server takes.
 */
export const LOAD_BYTES = 32 * 1024 * 1024;

/** The rows of a type in one merge or append. An overwrite takes any number. */
export const MERGE_ROWS = 8192;
