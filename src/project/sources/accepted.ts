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
  /** Reasons why this schema may not be the deployed one. */
  readonly warnings?: readonly Diagnostic[];
  /** Advice to show if the schema is invalid and the user should not simply edit it. */
  readonly remedy?: string;
  /** Finds the newest valid version in the schema's history. It is used when the schema is invalid. */
  readonly lastValid?: (release: Release) => Accepted | undefined;
  /** The release that a live source runs, or `failed` if the source did not report it. */
  readonly detection?: Detection | "failed";
  /** The releases that the source may be running, if the exact release is unknown. */
  readonly candidates?: readonly Release[];
  readonly olderGraph?: boolean;
  readonly unfinished?: Unfinished;
  /** Asks the engine's own planner. Only a source that has an engine sets this. */
  readonly opinion?: Opinion;
}

/** Thrown when the user names no source, and the default source has no schema. */
export class NoAcceptedSchema extends InputError {}

export const acceptedFrom = (source: Source): Accepted => ({ source, uri: source.name });
