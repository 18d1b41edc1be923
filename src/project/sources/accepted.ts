import type { Detection, EngineTarget, Release } from "../../engine/index.js";
import type { Engine, EngineVerdict, Unfinished } from "../../plan/index.js";
import { InputError, type Diagnostic, type Source } from "../../support/index.js";

/** What the engine's own planner says of a proposed schema, or why it could not be asked. */
export type Opinion = (proposed: Source, engine: Engine) => EngineVerdict | Diagnostic | undefined;

/** An accepted schema, and where it came from. */
export interface Accepted {
  readonly source: Source;
  readonly uri: string;
  /** What the engine found under the name of a live graph. */
  readonly target?: EngineTarget;
  /** Reasons to doubt it. */
  readonly warnings?: readonly Diagnostic[];
  /** What to do if it is invalid, where editing it is not the answer. */
  readonly remedy?: string;
  /** If it is invalid: the newest valid version in its history. */
  readonly lastValid?: (release: Release) => Accepted | undefined;
  /** The release that a live source runs, or `failed` if it would not say. */
  readonly detection?: Detection | "failed";
  /** Those that it may run, if only that is known. */
  readonly candidates?: readonly Release[];
  readonly olderGraph?: boolean;
  readonly unfinished?: Unfinished;
  /** Asks the engine's own planner, if there is one to ask. */
  readonly opinion?: Opinion;
}

/** No source is named, and the default has nothing. */
export class NoAcceptedSchema extends InputError {}

export const acceptedFrom = (source: Source): Accepted => ({ source, uri: source.name });
