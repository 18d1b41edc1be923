// Data steps as a user writes them: in flags, or in an entry of the migrations file.
import type { Schema } from "../../language/index.js";
import type { Location } from "../../support/index.js";
import type { RewriteOption } from "../changes/change.js";

/** The data steps. They use the names of the schema that the steps lead to. */
export interface StepOptions {
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly reverse?: readonly string[];
  readonly dedupe?: readonly string[];
  readonly transform?: string;
}

export const STEP_LISTS = ["fill", "map", "reverse", "dedupe"] as const;

/** Each step as a flag and its value. */
export function stepFlags(options: StepOptions): RewriteOption[] {
  const lists = STEP_LISTS.flatMap((name) =>
    (options[name] ?? []).map((value): RewriteOption => [`--${name}`, value]),
  );
  return options.transform === undefined ? lists : [...lists, ["--transform", options.transform]];
}

export function stepOptionsOf(flags: readonly RewriteOption[]): StepOptions {
  const valuesOf = (name: keyof StepOptions): string[] => [
    ...new Set(flags.flatMap(([flag, value]) => (flag === `--${name}` ? value : []))),
  ];
  return {
    ...Object.fromEntries(STEP_LISTS.map((name) => [name, valuesOf(name)])),
    transform: valuesOf("transform").at(-1),
  };
}

/** The parts of a --fill or a --map. */
export interface ValueStep {
  /** Such as `Member.email` or `node:Member.email`. */
  readonly target: string;
  readonly kind: string | undefined;
  readonly type: string;
  readonly property: string;
  /** The value that a --map replaces. For a --fill, this is the empty string. */
  readonly old: string;
  readonly value: string;
}

const TARGET = String.raw`^((?:(node|edge|interface):)?(\w+)\.(\w+))`;
const VALUE_STEPS = new Map([
  ["--fill", new RegExp(`${TARGET}()=([^]*)$`)],
  // An enum value never contains "=", but the old text that it replaces may.
  ["--map", new RegExp(`${TARGET}:([^]*)=([^=]*)$`)],
]);

/** Parses a --fill or a --map. Returns undefined for any other flag, or for malformed text. */
export function parseValueStep([flag, text]: RewriteOption): ValueStep | undefined {
  const [, target, kind, type = "", property = "", old = "", value = ""] =
    VALUE_STEPS.get(flag)?.exec(text) ?? [];
  return target === undefined ? undefined : { target, kind, type, property, old, value };
}

/** The schemas that an entry was saved with. */
export interface EntrySchemas<T> {
  readonly before: T;
  readonly after: T;
  /**
   * Versions that were deployed or on the main branch when the entry was saved. Anything that these
   * versions already have does not show that a graph has run the entry.
   */
  readonly earlier: readonly T[];
}

export interface SavedEntry<T = Schema> extends EntrySchemas<T> {
  /** A hash of the schemas. */
  readonly id: string;
  readonly location: Location;
  readonly options: StepOptions;
}
