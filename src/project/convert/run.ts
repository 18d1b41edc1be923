// Converts an export into what a route loads: one file, or its pieces, with the specs for `embed`.
import {
  readOverrides,
  readReversals,
  replacementsOf,
  type Conversion,
  type Replacement,
} from "../../data/index.js";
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
import { allTypes } from "../../language/index.js";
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
  readonly transform?: string;
}

export type ConversionOutcome =
  | { readonly violations: readonly LocatedViolation[] }
  | {
      readonly result: ConvertedExport;
      readonly converted: Converted;
      readonly replacements: readonly Replacement[];
    };

/** The options as they apply to a plan, but for the transform, which is the user's code. */
export function readConversion(
  plan: Plan,
  options: ConversionOptions,
): Omit<Conversion, "transform"> {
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
  return { overrides, reversed };
}

/** When the conversion's rows could be merged into the graph; nothing if the plan needs a rebuild. */
export function timingOf(plan: Plan, options: ConversionOptions): BackfillTiming | undefined {
  if (plan.route.kind === "rebuild") return undefined;
  const { fills, maps } = readConversion(plan, options).overrides;
  const isNew = ({ difference }: Change): boolean => {
    const property =
      difference.kind === "property-added"
        ? difference.property
        : difference.kind === "value-type" && difference.after;
    return property && (fills.has(property) || maps.has(property));
  };
  return backfillTiming(plan, options.transform !== undefined || plan.changes.some(isNew));
}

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
  const runs = embedRuns(plan, options.transform !== undefined);
  const taken = runs.map((_, index) => specPath(out, index)).find(isTaken);
  if (taken !== undefined && !files.force && !files.dryRun) throw alreadyExists(taken);
  warningsBefore(plan, options).forEach(listener.warn);

  const transform =
    options.transform === undefined
      ? undefined
      : await loadTransform(options.transform, options.timeout);
  const result = await convertExport(
    plan,
    { ...settings, transform },
    input,
    files,
    listener.progress,
  );
  if (result.violations.length > 0)
    return {
      violations: result.violations.map((one) => ({ ...one, places: one.lines.map(input.locate) })),
    };

  const { sizes, pieces, maxBytes } = result.measure;
  if (!files.dryRun) {
    writeSpecs(out, runs);
    if (pieces)
      await writePieces(
        out,
        sizes.reduce((sum, { rows }) => sum + rows, 0),
        pieces,
        files.force,
      );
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
