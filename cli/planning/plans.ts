import { approvalsPath, readApprovals } from "../../src/approvals/file.js";
import { compare, type Comparison } from "../../src/changes/compare.js";
import type { Progress } from "../../src/exports/read.js";
import { readSource } from "../../src/files/read.js";
import { withApprovals } from "../../src/plan/approvals.js";
import { toPlan, type GraphPlan, type Plan } from "../../src/plan/plan.js";
import { SchemaError, type Diagnostic } from "../../src/text/diagnostics.js";
import type { Source } from "../../src/text/source.js";
import type { PlanOptions } from "../options.js";
import { withProgress } from "../progress.js";
import { loadJobs, onlyOne, type Job } from "./jobs.js";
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

export const proposedOf = ({ path, removed }: Job): Source =>
  removed ? { name: path, text: "" } : readSource(path);

export async function planJob(
  job: Job,
  proposed: Source,
  options: PlanOptions,
  progress?: Progress,
): Promise<Plan> {
  let comparison = compareJob(job, proposed, options);
  if (options.data !== undefined)
    comparison = await (
      await import("./evidence.js")
    ).testAgainstData(comparison, options.data, progress);
  return toPlan(comparison, { uri: job.accepted.uri, removed: job.removed, site: job.site });
}

export function approved(plan: Plan, job: Job): Plan {
  const file = approvalsPath(job.path);
  return withApprovals(plan, readApprovals(file), file);
}

/** One plan for each graph. An invalid schema stops the run, with the errors of all graphs. */
export async function loadPlans(options: PlanOptions, positional?: string): Promise<GraphPlan[]> {
  const [plans, faults]: [GraphPlan[], Diagnostic[][]] = [[], []];
  const jobs = await loadJobs(originOf(options, positional), options);
  if (options.data !== undefined) onlyOne(jobs, "--data");
  for (const job of jobs) {
    try {
      const plan = await withProgress((progress) =>
        planJob(job, proposedOf(job), options, progress),
      );
      plans.push({ id: job.id, plan: approved(plan, job) });
    } catch (thrown) {
      if (!(thrown instanceof SchemaError)) throw thrown;
      faults.push(thrown.diagnostics);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults.flat());
  return plans;
}
