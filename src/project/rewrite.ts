// Converts an export to the proposed schema.
import { existsSync } from "node:fs";
import type { RewriteResult } from "../data/index.js";
import { alreadyExists, exportReader, isTaken, refuseInputs, replaceFile } from "../io/index.js";
import {
  afterConversion,
  currentGraph,
  embedActions,
  embedSpec,
  isServed,
  loadActions,
  migrationOf,
  rebuiltTarget,
  writtenTarget,
  routeTargetOf,
  schemaAtBackfill,
  specPath,
  toRouteSteps,
  underLoadedNames,
  withWorkload,
  type Converted,
  type EmbedRun,
  type Migration,
  type Plan,
  type RouteAction,
} from "../plan/index.js";
import { savedStepsNotice, type LocatedViolation, type RewriteSummary } from "../report/index.js";
import { InputError, printableJson, UsageError } from "../support/index.js";
import { keptExportAt } from "./convert/backup.js";
import type { ConversionOptions } from "./convert/options.js";
import { runConversion } from "./convert/run.js";
import { dataStepsOf } from "./convert/steps.js";
import { embedWarnings, sizeWarnings, warningsBefore } from "./convert/warnings.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener } from "./listener.js";
import { loadPlans } from "./plan.js";
import { refuseStuckSteps } from "./saved/pending.js";
import { stepsToRun } from "./saved/with-flags.js";
import { refuseUnfinished } from "./sources/unfinished.js";

export interface RewriteOptions extends ConversionOptions {
  readonly data: readonly string[];
  readonly out: string;
  readonly force?: boolean;
  readonly backfill?: boolean;
  readonly dryRun?: boolean;
}

/** The output is written only if the outcome has a summary. */
export type RewriteOutcome =
  | { readonly stopped: Plan }
  | { readonly violations: readonly LocatedViolation[] }
  | { readonly summary: RewriteSummary };

function checkOutput({ out, partial, backfill, restore, data }: RewriteOptions): void {
  if (restore !== undefined && (partial ?? data.includes("-")))
    throw new UsageError(
      "--restore reads the complete export twice, so it cannot be used with --partial or standard input.",
    );
  if (partial && backfill)
    throw new UsageError(
      "--backfill needs a complete export, so it cannot be used with --partial.",
    );
  if (out === "-")
    throw new UsageError(
      "--out must be a file, not standard output, because the output is kept only if every row fits the schema.",
    );
  if (out.endsWith(".gz"))
    throw new UsageError(
      "The output is not compressed, because the engine loads only plain text. Choose an --out without .gz.",
    );
}

/**
 * Returns the embed runs that are needed. The printed route expects a run for each new vector. An existing
 * vector needs a run only if some row is waiting for a new embedding.
 */
function runsFor({ runs }: Migration, { vectors: tallies }: RewriteResult): EmbedRun[] {
  return runs.flatMap((run) => {
    const vectors = run.vectors.filter(
      ({ property }) => !run.isRefresh || tallies.get(property)?.awaited,
    );
    return vectors.length > 0 ? { ...run, vectors } : [];
  });
}

function nextActions(
  plan: Plan,
  migration: Migration,
  converted: Converted,
  { written }: RewriteResult,
  { partial }: RewriteOptions,
): RouteAction[] {
  const target = routeTargetOf(plan);
  if (partial) {
    const graph = currentGraph(plan.route.kind === "rebuild" ? rebuiltTarget(target) : target);
    return [...embedActions(converted), ...loadActions(converted, graph, "batch")];
  }
  const loads = converted.pieces?.length ?? 1;
  const workload = { loads, embeds: converted.runs.length > 0, written };
  return afterConversion(withWorkload(migration, workload), converted, target);
}

async function planAndConvert(given: RewriteOptions, listener: Listener): Promise<RewriteOutcome> {
  const { plan } = onlyOne(await loadPlans({ ...given.settings, data: undefined }), "A rewrite");
  const { before, after } = plan.schemas;
  const { release } = plan.engine;
  const { out, force, dryRun, backfill } = given;
  refuseUnfinished(plan);
  refuseStuckSteps(plan);
  // A user may convert an export even if the schema does not change.
  const options = plan.saved?.pending ? stepsToRun(plan, given) : given;
  const migration = migrationOf(plan, dataStepsOf(plan, options), { rebuild: !backfill });
  const transforms = [options, ...(options.chain?.legs.map((leg) => leg.options) ?? [])].map(
    (one) => one.transform,
  );
  const kept = options.restore === undefined ? undefined : keptExportAt(options.restore).file;
  refuseInputs(out, [
    ...options.data,
    ...transforms,
    kept,
    plan.saved?.file,
    after.source.name,
    before.source.name,
  ]);
  listener.diagnose(plan.diagnostics);
  savedStepsNotice(plan).forEach(listener.note);
  if (!plan.gate.passed) return { stopped: plan };

  if (backfill && migration.kind === "rebuild")
    throw new InputError(
      `Engine ${release.name} needs a rebuild for this plan, so there is nothing to backfill. Leave --backfill out.`,
    );
  const taken = migration.runs.map((_, index) => specPath(out, index)).find(isTaken);
  if (taken !== undefined && !force && !dryRun) throw alreadyExists(taken);
  warningsBefore(plan, options).forEach(listener.warn);
  const files =
    migration.kind === "rebuild"
      ? { whole: out }
      : { backfill: { file: out, schema: schemaAtBackfill(migration.timing, plan) } };
  const { kind } = options.partial ? plan.route : migration;
  const written = writtenTarget(routeTargetOf(plan), kind === "rebuild");
  const input = exportReader(options.data);
  const outcome = await runConversion(
    migration,
    options,
    input,
    { ...files, force, dryRun, isServed: isServed("load", written) },
    listener,
  );
  if ("violations" in outcome) return outcome;

  const { result, pieces, replacements } = outcome;
  const specified = runsFor(migration, result);
  for (const [index, run] of dryRun ? [] : specified.entries()) {
    const spec = embedSpec(underLoadedNames(run, migration));
    replaceFile(specPath(out, index), `${printableJson(spec)}\n`);
  }
  const runs = result.emptyVectors > 0 ? specified : [];
  [...embedWarnings(result, runs, release), ...sizeWarnings(result.measure)].forEach(listener.warn);
  const converted = { out, runs, pieces, maxBytes: result.measure.maxBytes };
  const next = dryRun ? [] : nextActions(plan, migration, converted, result, options);
  return {
    summary: {
      ...result,
      out,
      engine: release.name,
      isBackfill: migration.kind !== "rebuild",
      isWritten: !dryRun,
      pieces,
      replacements,
      next: toRouteSteps(next, written),
    },
  };
}

export async function rewriteExport(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  checkOutput(options);
  let outcome: RewriteOutcome | undefined;
  try {
    return (outcome = await planAndConvert(options, listener));
  } finally {
    // After a failure, an earlier output is still there for a load to pick up.
    if (
      options.force &&
      !options.dryRun &&
      !(outcome && "summary" in outcome) &&
      existsSync(options.out)
    )
      listener.warn(`${options.out} may be left over from an earlier run, so do not load it.`);
  }
}
