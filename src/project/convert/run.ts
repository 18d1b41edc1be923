// Converts an export into what a route loads: one file, or its pieces, with the specs for `embed`.
import {
  readDeduped,
  readOverrides,
  readReversals,
  replacementsOf,
  rowsToLoad,
  type Conversion,
  type Replacement,
  type Transforms,
} from "../../data/index.js";
import { proposedPropertyName, typeOf } from "../../diff/index.js";
import {
  alreadyExists,
  convertExport,
  isTaken,
  loadTransform,
  piecePaths,
  replaceFile,
  writePieces,
  type ConvertedExport,
  type ExportReader,
  type RewriteFiles,
} from "../../io/index.js";
import { allTypes, isInKey, isInteger, keyOf, type Scalar } from "../../language/index.js";
import {
  backfillTiming,
  embedRuns,
  embedSpec,
  specPath,
  type BackfillTiming,
  type Change,
  type Converted,
  type EmbedRun,
  type Plan,
} from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { InputError, printableJson } from "../../support/index.js";
import type { Listener, PlanOptions } from "../options.js";
import { warningsAfter, warningsBefore } from "./warnings.js";

/** How rows are made to fit. Names are those of the proposed schema. */
export interface ConversionOptions extends PlanOptions {
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly reverse?: readonly string[];
  readonly dedupe?: readonly string[];
  readonly partial?: boolean;
  readonly transform?: string;
}

export type ConversionOutcome =
  | { readonly violations: readonly LocatedViolation[] }
  | {
      readonly result: ConvertedExport;
      readonly converted: Converted;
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
export function readConversion(
  plan: Plan,
  options: ConversionOptions,
): Omit<Conversion, keyof Transforms> {
  const { schemas, engine } = plan;
  const overrides = readOverrides(options.fill ?? [], options.map ?? [], schemas.after);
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
    isPartial: options.partial,
  };
}

/** When the conversion's rows could be merged into the graph; nothing if the plan needs a rebuild. */
export function timingOf(plan: Plan, options: ConversionOptions): BackfillTiming | undefined {
  if (plan.route.kind === "rebuild") return undefined;
  const {
    overrides: { fills, maps },
    reversed = new Map(),
  } = readConversion(plan, options);
  const isNew = ({ difference }: Change): boolean => {
    const property =
      difference.kind === "property-added"
        ? difference.property
        : difference.kind === "value-type" && difference.after;
    return property && (fills.has(property) || maps.has(property));
  };
  return backfillTiming(
    plan,
    options.transform !== undefined || reversed.size > 0 || plan.changes.some(isNew),
  );
}

export const embedRunsOf = (plan: Plan, { transform }: ConversionOptions): EmbedRun[] =>
  embedRuns(plan, transform !== undefined);

function writeSpecs(out: string, runs: readonly EmbedRun[]): void {
  runs.forEach((run, index) =>
    replaceFile(specPath(out, index), `${printableJson(embedSpec(run))}\n`),
  );
}

export async function runConversion(
  plan: Plan,
  options: ConversionOptions,
  input: ExportReader,
  files: RewriteFiles,
  listener: Listener,
): Promise<ConversionOutcome> {
  const settings = readConversion(plan, options);
  const out = files.backfill?.file ?? files.whole ?? "";
  const runs = embedRunsOf(plan, options);
  const taken = runs.map((_, index) => specPath(out, index)).find(isTaken);
  if (taken !== undefined && !files.force && !files.dryRun) throw alreadyExists(taken);
  warningsBefore(plan, options).forEach(listener.warn);

  const transforms =
    options.transform === undefined
      ? undefined
      : await loadTransform(options.transform, options.timeout);
  const result = await convertExport(
    plan,
    { ...settings, ...transforms },
    input,
    files,
    listener.progress,
  );
  if (result.violations.length > 0)
    return {
      violations: result.violations.map((one) => ({ ...one, places: one.lines.map(input.locate) })),
    };

  const { pieces, maxBytes } = result.measure;
  if (!files.dryRun) {
    writeSpecs(out, runs);
    if (pieces) await writePieces(out, rowsToLoad(result.measure), pieces, files.force);
  }
  const replacements = replacementsOf(settings.overrides);
  warningsAfter(result, replacements, plan.engine.release).forEach(listener.warn);
  const converted = {
    out,
    runs: result.emptyVectors > 0 ? runs : [],
    pieces: pieces && piecePaths(out, pieces.count),
    maxBytes,
  };
  return { result, converted, replacements };
}
