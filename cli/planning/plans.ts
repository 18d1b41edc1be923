import { readSource } from "../../src/files/read.js";
import { compare, type Comparison } from "../../src/plan/compare.js";
import { toPlan, type GraphPlan } from "../../src/plan/plan.js";
import { SchemaError, type Diagnostic } from "../../src/text/diagnostics.js";
import type { Source } from "../../src/text/source.js";
import type { PlanOptions } from "../options.js";
import { loadJobs, type Job } from "./jobs.js";
import { originOf } from "./origin.js";

export function compareJob(
  { accepted, removed }: Job,
  proposed: Source,
  { engine, allowDataLoss }: PlanOptions,
): Comparison {
  const comparison = compare(accepted.source, proposed, { release: engine, allowDataLoss });
  return {
    ...comparison,
    // The engine deletes a removed graph whole, so it has no dropped interface to refuse.
    changes: removed
      ? comparison.changes.filter(({ rule }) => rule !== "interface-dropped")
      : comparison.changes,
    diagnostics: [...(accepted.warnings ?? []), ...comparison.diagnostics],
  };
}

function planJob(job: Job, options: PlanOptions): GraphPlan {
  const proposed = job.removed ? { name: job.path, text: "" } : readSource(job.path);
  return {
    id: job.id,
    plan: toPlan(compareJob(job, proposed, options), {
      uri: job.accepted.uri,
      removed: job.removed,
    }),
  };
}

/** One plan for each graph. An invalid schema stops the run, with the errors of all graphs. */
export async function loadPlans(options: PlanOptions, positional?: string): Promise<GraphPlan[]> {
  const [plans, faults]: [GraphPlan[], Diagnostic[][]] = [[], []];
  for (const job of await loadJobs(originOf(options, positional), options)) {
    try {
      plans.push(planJob(job, options));
    } catch (thrown) {
      if (!(thrown instanceof SchemaError)) throw thrown;
      faults.push(thrown.diagnostics);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults.flat());
  return plans;
}
