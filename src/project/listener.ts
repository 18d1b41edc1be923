import type { Progress } from "../io/index.js";
import type { Diagnostic } from "../support/index.js";

/** Hears what a use case has to say while it works. */
export interface Listener {
  readonly note: (message: string) => void;
  readonly warn: (message: string) => void;
  readonly diagnose: (diagnostics: readonly Diagnostic[]) => void;
  readonly progress?: Progress;
}
