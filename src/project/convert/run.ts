// Converts an export into what a migration loads: one file, or its pieces.
import {
  finerThanStored,
  readDeduped,
  readOverrides,
  readReversals,
  replacementsOf,
  rowsToLoad,
  type Conversion,
  type Replacement,
} from "../../data/index.js";
import { proposedPropertyName, typeOf } from "../../diff/index.js";
import {
  convertExport,
  loadTransform,
  piecePaths,
  writePieces,
  type ConvertedExport,
  type ExportReader,
  type RewriteFiles,
} from "../../io/index.js";
import { allTypes, isInKey, isInteger, keyOf, type Scalar } from "../../language/index.js";
import type { Change, Comparison, DataSteps, Migration, RewriteOption } from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { clip, InputError, UsageError } from "../../support/index.js";
import type { Listener } from "../listener.js";
import type { Settings } from "../settings/settings.js";
import { warningsAfter } from "./warnings.js";

/** How rows are made to fit. Names are those of the proposed schema. */
export interface ConversionOptions {
  readonly settings: Settings;
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly reverse?: readonly string[];
  readonly dedupe?: readonly string[];
  readonly partial?: boolean;
  readonly transform?: string;
}

/** The options that make rows fit, each with its value. */
export function dataOptions(options: ConversionOptions): RewriteOption[] {
  const lists = (["fill", "map", "reverse", "dedupe"] as const).flatMap((name) =>
    (options[name] ?? []).map((value): RewriteOption => [`--${name}`, value]),
  );
  return options.transform === undefined ? lists : [...lists, ["--transform", options.transform]];
}

export const dataArguments = (options: ConversionOptions): string[] => dataOptions(options).flat();

export const withoutDataSteps = <T extends ConversionOptions>(options: T): T => ({
  ...options,
  fill: undefined,
  map: undefined,
  reverse: undefined,
  dedupe: undefined,
  transform: undefined,
});

export type ConversionOutcome =
  | { readonly violations: readonly LocatedViolation[] }
  | {
      readonly result: ConvertedExport;
      /** The files to load in the place of the one file, if that is over a load's limits. */
      readonly pieces: readonly string[] | undefined;
      readonly replacements: readonly Replacement[];
    };

function changesNodeIds({ difference, rule }: Change): boolean {
  if (typeOf(difference).kind !== "node") return false;
  if (difference.kind !== "value-type" && difference.kind !== "property-name")
    return rule.startsWith("key-") && rule !== "key-removed";
  const { kind, types, before, after } = difference;
  if (!isInKey(types.after, after.name)) return false;
  // A composite key's members stand in an id by name.
  if (kind === "property-name")
    return (
      keyOf(types.before)
        .map((name) => proposedPropertyName(types, name))
        .join() !== keyOf(types.after).join()
    );
  const isSameText = [isInteger, (scalar: Scalar): boolean => scalar === "String"].some(
    (is) => is(before.type.scalar) && is(after.type.scalar),
  );
  return !isSameText || rule === "enum-values-removed";
}

/** The options as they apply to a plan, but for the transform, which is the user's code. */
function readConversion(
  plan: Comparison,
  options: ConversionOptions,
): Required<Pick<Conversion, "overrides" | "reversed" | "deduped">> {
  const { schemas, engine } = plan;
  const overrides = readOverrides(options.fill ?? [], options.map ?? [], schemas.after);
  const tooFine = engine.release.refusesFinerTimes && finerThanStored(overrides);
  if (tooFine)
    throw new UsageError(
      `${clip(tooFine.option, 120)}: Engine ${engine.release.name} refuses a time with digits past milliseconds.`,
    );
  const reversed = readReversals(options.reverse ?? [], plan);
  const clash = allTypes(schemas.after).find(
    ({ kind, properties }) => kind !== "interface" && properties.has("id"),
  );
  if (clash && !engine.release.modernRows)
    throw new InputError(
      `Engine ${engine.release.name} keeps a row's id where ${clash.name}.id would go. Rename that property.`,
    );
  const rekeyed = options.partial && plan.changes.find(changesNodeIds);
  if (rekeyed)
    throw new InputError(
      `--partial is refused, since the ids of ${typeOf(rekeyed.difference).name} change: an edge can follow only a node that the file holds. Convert a whole export.`,
    );
  return {
    overrides,
    reversed,
    deduped: readDeduped(options.dedupe ?? [], schemas.after),
  };
}

/** Throws if an option does not fit the plan. */
export function dataStepsOf(plan: Comparison, options: ConversionOptions): DataSteps {
  const { overrides, reversed, deduped } = readConversion(plan, options);
  return {
    hasTransform: options.transform !== undefined,
    edited: new Set([...overrides.fills.keys(), ...overrides.maps.keys()]),
    reversed: [...reversed.values()],
    deduped,
  };
}

export async function runConversion(
  { comparison, runs }: Migration,
  options: ConversionOptions,
  input: ExportReader,
  files: RewriteFiles & Pick<Conversion, "scope" | "isServed">,
  listener: Listener,
): Promise<ConversionOutcome> {
  const settings = readConversion(comparison, options);
  const transforms =
    options.transform === undefined
      ? undefined
      : await loadTransform(options.transform, options.settings.access.timeoutSeconds);
  const conversion = {
    ...settings,
    ...transforms,
    runs,
    scope: files.scope,
    isServed: files.isServed,
    isPartial: options.partial,
  };
  const result = await convertExport(comparison, conversion, input, files, listener.progress);
  if (result.violations.length > 0)
    return {
      violations: result.violations.map((one) => ({ ...one, places: one.lines.map(input.locate) })),
    };

  const out = files.backfill?.file ?? files.whole ?? "";
  const { pieces } = result.measure;
  if (pieces && !files.dryRun) await writePieces(out, rowsToLoad(result.measure), pieces, files);
  warningsAfter(result, conversion, comparison.engine.release).forEach(listener.warn);
  return {
    result,
    pieces: pieces && piecePaths(out, pieces.count),
    replacements: replacementsOf(settings.overrides),
  };
}
