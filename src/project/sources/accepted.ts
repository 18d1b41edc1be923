import type { Diagnostic, Source } from "../../support/index.js";

/** An accepted schema, and where it came from. */
export interface Accepted {
  readonly source: Source;
  readonly uri: string;
  /** Reasons to doubt it. */
  readonly warnings?: readonly Diagnostic[];
  /** What to do if it is invalid, where editing it is not the answer. */
  readonly remedy?: string;
}

export const acceptedFrom = (source: Source): Accepted => ({ source, uri: source.name });
