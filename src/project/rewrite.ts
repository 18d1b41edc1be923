// Converts an export to the proposed schema.
import { existsSync } from "node:fs";
import { exportReader, refuseInputs } from "../io/index.js";
import {
  backfillTail,
  checkGate,
  currentGraph,
  embedActions,
  loadActions,
  newGraph,
  rebuildTail,
  routeTargetOf,
  schemaAtBackfill,
  toRouteSteps,
  type Gate,
  type RouteAction,
} from "../plan/index.js";
import type { LocatedViolation, RewriteSummary } from "../report/index.js";
import { InputError, UsageError } from "../support/index.js";
import { readConversion, runConversion, timingOf, type ConversionOptions } from "./convert/run.js";
import { acceptedSourceOf } from "./inputs/accepted-source.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener } from "./options.js";
import { loadPlans } from "./plan.js";

export interface RewriteOptions extends ConversionOptions {
  readonly data: readonly string[];
  readonly out: string;
  readonly force?: boolean;
  readonly backfill?: boolean;
  readonly dryRun?: boolean;
}

/** Nothing is written unless there is a summary. */
export type RewriteOutcome =
  | { readonly gate: Gate }
  | { readonly violations: readonly LocatedViolation[] }
  | { readonly summary: RewriteSummary };

function checkOutput({ out, partial, backfill }: RewriteOptions): void {
  if (partial && backfill)
    throw new UsageError("A backfill is made from a whole export, so it cannot be --partial.");
  if (out === "-")
    throw new UsageError("--out needs a file, since nothing may be written unless every row fits.");
  if (out.endsWith(".gz"))
    throw new UsageError(
      "The output is plain text, as a load needs it. Choose an --out without .gz.",
    );
}

async function planAndConvert(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  const plans = await loadPlans({ ...options, data: undefined });
  const { plan } = onlyOne(plans, "A rewrite");
  const { before, after } = plan.schemas;
  const { out, force, dryRun } = options;
  readConversion(plan, options);
  refuseInputs(out, [...options.data, options.transform, after.source.name, before.source.name]);
  listener.diagnose(plan.diagnostics);
  const gate = checkGate(plans, options.failOn);
  if (!gate.passed) return { gate };

  const timing = options.backfill ? timingOf(plan, options) : undefined;
  if (options.backfill && !timing)
    throw new InputError(
      `Engine ${plan.engine.release.name} needs a rebuild for this plan, so there is nothing to backfill. Leave --backfill out.`,
    );
  const files = timing
    ? { backfill: { file: out, schema: schemaAtBackfill(timing, plan) } }
    : { whole: out };
  const outcome = await runConversion(
    plan,
    options,
    exportReader(options.data),
    { ...files, force, dryRun },
    listener,
  );
  if ("violations" in outcome) return outcome;

  const { result, converted, replacements } = outcome;
  const target = routeTargetOf(plan);
  const graph = plan.route.kind === "rebuild" ? newGraph(target) : currentGraph(target);
  const tail = (): RouteAction[] => {
    if (options.partial)
      return [...embedActions(converted), ...loadActions(converted, graph, "batch")];
    return timing ? backfillTail(timing, converted, target) : rebuildTail(converted, target);
  };
  const next = dryRun ? [] : toRouteSteps(tail(), target);
  const engine = plan.engine.release.name;
  return {
    summary: {
      ...result,
      out,
      engine,
      isBackfill: timing !== undefined,
      isWritten: !dryRun,
      pieces: converted.pieces,
      replacements,
      next,
    },
  };
}

export async function rewriteExport(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  acceptedSourceOf(options);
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
      listener.warn(`${options.out} is not known to be this run's output, so do not load it.`);
  }
}
