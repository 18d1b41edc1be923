// Converts an export into what a migration loads: one file, or its pieces.
import {
  chainedTransforms,
  replacementsOf,
  rowsToLoad,
  startRestore,
  type Conversion,
  type Replacement,
  type Restorer,
  type Transforms,
} from "../../data/index.js";
import {
  convertExport,
  eachLine,
  loadTransform,
  piecePaths,
  writePieces,
  type ConvertedExport,
  type ExportReader,
  type RewriteFiles,
} from "../../io/index.js";
import { entityName } from "../../language/index.js";
import type { Comparison, Migration, StepOptions } from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { listed } from "../../support/index.js";
import type { Listener } from "../listener.js";
import { describeRekeyed, restorationFrom } from "./backup.js";
import type { ConversionOptions } from "./options.js";
import { readSteps, stepsOfChain } from "./steps.js";
import { warningsAfter } from "./warnings.js";

export type ConversionOutcome =
  | { readonly violations: readonly LocatedViolation[] }
  | {
      readonly result: ConvertedExport;
      /** The files to load instead of the single output file, if that file is over the limits of one load. */
      readonly pieces: readonly string[] | undefined;
      readonly replacements: readonly Replacement[];
      /** The properties that an entry edited before they were dropped. The export lacks their last values. */
      readonly editedBeforeDrop: readonly string[];
    };

interface Steps extends Omit<Conversion, "runs"> {
  readonly replacements: readonly Replacement[];
  readonly editedBeforeDrop?: ReadonlySet<string>;
}

/** This is the only place that runs the user's code. */
async function loadSteps(comparison: Comparison, options: ConversionOptions): Promise<Steps> {
  const { chain, settings } = options;
  const transformsOf = async ({ transform }: StepOptions): Promise<Transforms> =>
    transform === undefined ? {} : loadTransform(transform, settings.access.timeoutSeconds);
  const own = readSteps(comparison, options);
  if (!chain)
    return {
      ...own,
      ...(await transformsOf(options)),
      replacements: replacementsOf(own.overrides),
    };
  const legs = [];
  for (const leg of chain.legs)
    legs.push({
      ...leg,
      ...readSteps(leg.comparison, leg.options),
      ...(await transformsOf(leg.options)),
    });
  const { deduped, hasTransform } = stepsOfChain(chain);
  return {
    ...own,
    ...chainedTransforms(chain, legs, comparison.engine.release),
    deduped,
    chain: { keepsEnds: !hasTransform },
    replacements: legs.flatMap(({ overrides }) => replacementsOf(overrides)),
  };
}

async function restorerOf(
  path: string,
  comparison: Comparison,
  { overrides }: Steps,
  input: ExportReader,
  listener: Listener,
): Promise<Restorer> {
  const { file, earlier, restorables, missing, rekeyed } = restorationFrom(path, comparison);
  if (missing.length > 0)
    listener.warn(
      `The schema lacks ${listed(missing.map(entityName))}, so those values are not restored. They stay in ${file}.`,
    );
  if (rekeyed.length > 0)
    listener.warn(`${describeRekeyed(file, rekeyed)} Their values and edges are not restored.`);
  const restorer = startRestore(comparison, earlier.schemas.before, restorables, overrides);
  await eachLine(file, restorer.seeEarlier);
  await input.explaining(() => input.readLines(restorer.seeStored));
  return restorer;
}

export async function runConversion(
  { comparison, runs }: Migration,
  options: ConversionOptions,
  input: ExportReader,
  files: RewriteFiles & Pick<Conversion, "scope" | "isServed">,
  listener: Listener,
): Promise<ConversionOutcome> {
  const { restore, partial: isPartial } = options;
  const steps = await loadSteps(comparison, options);
  const restorer =
    restore === undefined
      ? undefined
      : await restorerOf(restore, comparison, steps, input, listener);
  const conversion = {
    ...steps,
    restorer,
    runs,
    scope: files.scope,
    isServed: files.isServed,
    isPartial,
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
    replacements: steps.replacements,
    editedBeforeDrop: [...(steps.editedBeforeDrop ?? [])],
  };
}
