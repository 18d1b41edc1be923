import type { Span } from "../../../grammar/tokens.js";
import type { Release } from "../../engine/index.js";
import { hasFeature } from "./levels.js";

/** The first error that the engine finds in a query or a file. */
export class QueryFault extends Error {
  constructor(
    /** The engine's error code, or a code of this program where the engine has none. */
    readonly code: string,
    readonly span: Span,
    message: string,
    /** The types and properties that the error is about, if the text of the span does not name them. */
    readonly entities: readonly string[] = [],
  ) {
    super(message);
  }
}

/** The code for errors to which the engine gives no code. */
export const NO_CODE = "type-error";

export const syntaxCode = (release: Release, code = "Q001"): string =>
  hasFeature(release, "moreErrorCodes") ? code : "Q000";

export function catchFault<T>(work: () => T): T | QueryFault {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof QueryFault) return thrown;
    throw thrown;
  }
}
