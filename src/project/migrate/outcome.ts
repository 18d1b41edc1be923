// Executes a run to its end, and summarises the result.
import { EngineFailure, failureOf } from "../../io/index.js";
import { optimizeLine, rebuiltTarget, routeTargetOf, withoutOptimize } from "../../plan/index.js";
import type { LocatedViolation, MigrationFacts, MigrationSummary } from "../../report/index.js";
import { InputError } from "../../support/index.js";
import { WORK_FILES } from "../convert/work-files.js";
import { startExecution, type Executed } from "./execute.js";
import { writtenGraph, type Job } from "./job.js";
import { hasBegunWriting, hasWritten } from "./progress.js";
import { stuck } from "./refusals.js";
import { rebuildStep, retryStep } from "./remedies.js";
import { withReplay } from "./replay.js";
import { describePlace, isGone, removeConvertedRows, type Run } from "./work.js";

/** Adds to an error what the failure means for the graph, and how to continue. */
function withOutlook(thrown: InputError, job: Job): InputError {
  const { name, options, run, progress, destination } = job;
  if (/schema apply is (already )?in progress/.test(thrown.message) && !destination)
    return stuck(job);
  if (thrown.remedies.length > 0 || options.rehearse) return thrown;
  const failure = failureOf(thrown);
  const isInDoubt = failure?.effects === "possible";
  if (!progress && !hasBegunWriting(run.journal()))
    return isInDoubt
      ? new InputError(`${thrown.message} The migration had not begun to write.`, {
          remedies: [retryStep(options, "Fix the cause, and run the same command again:")],
        })
      : new InputError(
          `${thrown.message} ${options.inCluster ? `${name} was not` : "No graph was"} written to.`,
          {
            location: thrown.location,
          },
        );
  const doubt = isInDoubt
    ? " The failed engine command may have written to the graph. The next run checks whether it did."
    : "";
  const mayRebuild = thrown instanceof EngineFailure && failure?.cause !== "busy" && !destination;
  return new InputError(
    `${thrown.message}${doubt} The migration is unfinished. Do not apply the schema by hand.`,
    {
      location: thrown.location,
      remedies: [
        retryStep(
          options,
          "Fix the cause, and run the same command again. It continues where it stopped, and converts no row twice:",
        ),
        ...(mayRebuild
          ? [
              rebuildStep(
                options,
                name,
                `If it keeps failing, finish the migration in a new ${options.inCluster ? "storage root" : "graph"}:`,
              ),
            ]
          : []),
      ],
    },
  );
}

/** Says where the original export is, if this run exported a graph that was already partly migrated. */
function firstExportRemark({ name, state: { mark, records }, run }: Job): string[] {
  if (!mark || run.journal().rows === "accepted") return [];
  const whereabouts = isGone(mark.place, mark.id)
    ? `is no longer in ${mark.place.folder}`
    : `is in ${describePlace(mark.place)}`;
  const history = records[0]
    ? ` Commit ${records[0].head} of ${name} holds the original rows.`
    : "";
  return [
    `This run's export was made after the migration had begun. The export from before the migration ${whereabouts}.${history}`,
  ];
}

export const branchExportsOf = (run: Run): MigrationSummary["branchExports"] =>
  Object.entries(run.journal().branches ?? {}).map(([branch, file]) => ({
    branch,
    file: run.path(file),
  }));

function optimizeRemark({ plan, to, isRehearsal, isInCluster }: MigrationFacts): string[] {
  const target = { ...routeTargetOf(plan), newPath: to };
  // The command for a cluster's new root depends on a switch that the user has yet to make.
  if (isRehearsal || (isInCluster && to !== undefined)) return [];
  const line = optimizeLine(to === undefined ? target : rebuiltTarget(target));
  return line === undefined ? [] : [`To build the missing indexes, run: ${line}`];
}

function finish(
  job: Job,
  facts: MigrationFacts,
  { actions, proof, laterExport }: Executed,
): MigrationSummary {
  const { run, destination, progress } = job;
  run.record({ state: "finished" });
  destination?.dropClaim();
  // The run may have been resumed on a copy of its graph, and the original may still need the files.
  if (run.journal().graph === job.identity) removeConvertedRows(run);
  const { unindexed = [], actions: planned } = run.journal();
  const lacksIndexes =
    writtenGraph(job).lacksOptimize && planned.some(({ action }) => action === "optimize");
  const remarks = [
    ...(lacksIndexes ? [withoutOptimize(routeTargetOf(facts.plan))] : unindexed),
    ...(lacksIndexes || unindexed.length === 0 ? [] : optimizeRemark(facts)),
    ...(laterExport ? [`${laterExport} is an export of the graph just before this run.`] : []),
    ...firstExportRemark(job),
  ];
  const unseen =
    destination && progress?.hasOtherWrites
      ? [
          "the data steps did not convert what was written to the old graph while its migration was unfinished",
        ]
      : [];
  return {
    ...facts,
    ...proof,
    faults: [...proof.faults, ...unseen],
    outcome: facts.isRehearsal
      ? "rehearsed"
      : hasWritten(run.journal()) || progress
        ? "migrated"
        : "nothing-to-do",
    restored: run.journal().expected?.restored,
    work: run.folder,
    counts: run.journal().expected?.counts,
    backup: run.has(WORK_FILES.export) ? run.path(WORK_FILES.export) : laterExport,
    branchExports: branchExportsOf(run),
    actions,
    remarks,
  };
}

/** A run that has started, and so has a journal. */
export interface StartedRun {
  /** Returns the rows that do not fit the schema, if any. It writes to no graph. */
  checkRows(): Promise<readonly LocatedViolation[] | undefined>;
  write(): Promise<MigrationSummary>;
  /** The head that the graph had when it was exported. */
  exportedHead(): string | undefined;
}

export function startJob(job: Job, facts: MigrationFacts): StartedRun {
  const execution = startExecution(job);
  const explain = (thrown: unknown): never => {
    throw thrown instanceof InputError ? withOutlook(thrown, job) : thrown;
  };
  return {
    async checkRows() {
      const violations = await execution.checkRows().catch(explain);
      if (violations) job.run.record({ state: "abandoned" });
      return violations;
    },
    write: () =>
      withReplay(job, facts.plan, () => execution.write())
        .then(({ written, answers }) => ({ ...finish(job, facts, written), answers }))
        .catch(explain),
    exportedHead: () => job.run.journal().head,
  };
}
