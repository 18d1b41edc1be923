// The data steps of one command, wherever they come from.
import { stepFlags, type Chain, type RewriteOption, type StepOptions } from "../../plan/index.js";
import type { Settings } from "../settings/settings.js";

export interface StepChoice extends StepOptions {
  /** An export that an earlier migration kept. */
  readonly restore?: string;
  /** The chain of saved entries, if one set of options cannot express them. It includes the flags' steps. */
  readonly chain?: Chain;
  readonly partial?: boolean;
}

export interface ConversionOptions extends StepChoice {
  readonly settings: Settings;
  /** The flags that the user gave. This is set once the saved steps have been merged into these options. */
  readonly given?: readonly RewriteOption[];
}

/** Returns the flags that control how rows are converted, each with its value. */
export function dataOptions(options: ConversionOptions): readonly RewriteOption[] {
  const { given, restore, settings } = options;
  return (
    given ?? [
      ...stepFlags(options),
      ...(restore === undefined ? [] : [["--restore", restore] as const]),
      ...(settings.skippedEntries ?? []).map((id) => ["--skip", id] as const),
    ]
  );
}

export const dataArguments = (options: ConversionOptions): string[] => dataOptions(options).flat();

export const withoutDataSteps = <T extends ConversionOptions>(options: T): T => ({
  ...options,
  fill: undefined,
  map: undefined,
  reverse: undefined,
  dedupe: undefined,
  transform: undefined,
  chain: undefined,
  restore: undefined,
});
