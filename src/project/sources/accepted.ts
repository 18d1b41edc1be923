import type { Detection, Release } from "../../engine/index.js";
import { InputError, type Diagnostic, type Source } from "../../support/index.js";
import type { OpenGraph } from "./live-graph.js";

/** An accepted schema, and where it came from. */
export interface Accepted {
  readonly source: Source;
  readonly uri: string;
  /** Reasons to doubt it. */
  readonly warnings?: readonly Diagnostic[];
  /** What to do if it is invalid, where editing it is not the answer. */
  readonly remedy?: string;
  /** The release that a live source runs, or `failed` if it would not say. */
  readonly detection?: Detection | "failed";
  /** Those that it may run, if only that is known. */
  readonly candidates?: readonly Release[];
  readonly olderGraph?: boolean;
  readonly open?: OpenGraph;
}

/** No source is named, and the default has nothing. */
export class NoAcceptedSchema extends InputError {}

export const acceptedFrom = (source: Source): Accepted => ({ source, uri: source.name });
