import type { Progress } from "../io/index.js";
import type { Diagnostic } from "../support/index.js";

/** Receives the messages and the progress of a use case while it runs. */
export interface Listener {
  readonly note: (message: string) => void;
  readonly warn: (message: string) => void;
  readonly diagnose: (diagnostics: readonly Diagnostic[]) => void;
  readonly progress?: Progress;
}
