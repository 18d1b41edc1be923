import type { Span } from "../../../grammar/tokens.js";
import type { Release } from "../../engine/index.js";
import { hasFeature } from "./levels.js";

/** The first thing that stops the engine in a query or a file. */
export class QueryFault extends Error {
  constructor(
    /** The engine's. */
    readonly code: string,
    readonly span: Span,
    message: string,
    /** What in the schema it is about, where no name in the span says so. */
    readonly entities: readonly string[] = [],
  ) {
    super(message);
  }
}

/** For the errors to which the engine gives no code. */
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
