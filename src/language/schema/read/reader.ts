import type { Span } from "../../../../grammar/tokens.js";
import type { OnFinding } from "../../../support/index.js";

/** The piece of a file that holds one declaration. */
export interface Reader {
  readonly text: string;
  readonly offset: number;
  /** Takes findings whose offsets count from the start of the piece. */
  readonly report: OnFinding;
}

/** Converts a span in the piece to a span in the file. */
export function inFile({ offset }: Reader, { start, end }: Span): Span {
  return { start: start + offset, end: end + offset };
}
