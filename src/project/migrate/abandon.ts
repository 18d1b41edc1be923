// Gives up an unfinished migration. The graph keeps its rows and its schema as they are, and loses only the mark.
import { join } from "node:path";
import { EngineFailure, nextPrivateFolder, replacePrivateFile } from "../../io/index.js";
import { compare, toPlan, type Plan } from "../../plan/index.js";
import { nothingToDo, type MigrationFacts, type MigrationSummary } from "../../report/index.js";
import { checkBranches } from "./check.js";
import type { MigrationListener } from "./options.js";
import type { MigrationProgress } from "./progress.js";
import { describeLoads, refusalError } from "./refusals.js";
import { withDataOptions } from "./remedies.js";
import type { Subject, Survey } from "./survey.js";
import { openRun } from "./work.js";

function whatIsLeft(
  { options, state, isProposed }: Survey,
  { made, loads, doubt }: MigrationProgress,
): string[] {
  const [record] = state.records;
  const byHand = `The graph has the proposed schema, so "schema migrate" runs no data step on it. To change its rows, use "${options.program} schema rewrite --backfill".`;
  if (made === 0 && !doubt)
    return [
      isProposed
        ? byHand
        : "You can migrate again. The graph keeps what the migration added or renamed, so a transform now gets its original under the new names.",
    ];
  const isLoaded = made === loads;
  return [
    "Do not run the same data options again: they would convert the converted rows a second time.",
    ...(isLoaded
      ? []
      : ["Some rows may be converted and others not. Correct them before you go on."]),
    ...(isProposed && !isLoaded ? [byHand] : []),
    ...(record ? [`Commit ${record.head} of the graph holds the rows as they were before.`] : []),
  ];
}

export function abandoned(
  done: MigrationFacts & Pick<MigrationSummary, "actions">,
  found: Survey,
  progress: MigrationProgress,
): MigrationSummary {
  const isLoaded = progress.made === progress.loads;
  const rest = {
    sentence: "Apply the rest of the schema, without the data steps:",
    command: withDataOptions(found.options, []),
  };
  const loads =
    progress.made > 0 || progress.doubt
      ? describeLoads(progress, found.state)
      : "No row was converted.";
  const copy =
    done.to === undefined ? "" : ` ${done.to} has the graph's rows and schema as they are now.`;
  return {
    ...done,
    outcome: "abandoned",
    counts: undefined,
    headline: `The migration of ${found.name} is abandoned. ${loads}${copy}`,
    remarks: whatIsLeft(found, progress),
    next: isLoaded && !found.isProposed && done.to === undefined ? rest : undefined,
  };
}

/** The proposed schema may be why the user gives up, so it takes no part. */
export const planOfNoChange = ({ input, release }: Subject, { name, state }: Survey): Plan =>
  toPlan(compare(state.schema, state.schema, { release }), {
    uri: name,
    routeArguments: input.routeArguments,
  });

export async function abandon(
  subject: Subject,
  found: Survey,
  listener: MigrationListener,
): Promise<MigrationSummary> {
  const { name, state, progress, newestInPlace } = found;
  const { site, work } = subject;
  const plan = planOfNoChange(subject, found);
  const facts = { plan, isRehearsal: false, work, kind: "none", branches: [] } as const;
  if (!progress)
    return nothingToDo(
      facts,
      `No migration of ${name} is unfinished, so there is nothing to abandon.`,
    );
  if (state.isStuck) throw refusalError("stuck", found);
  const loads = describeLoads(progress, state);
  await checkBranches(site.graph, state.mark !== undefined);
  await listener.confirm({ name, loads });

  listener.step("Build the indexes, which the migration may have switched off.");
  await site.graph.optimize().catch((thrown: unknown) => {
    // This may be the very failure that the user is giving up on.
    if (!(thrown instanceof EngineFailure)) throw thrown;
    listener.warn(
      `Text search may miss rows until the engine's "optimize" has run. ${thrown.message}`,
    );
  });
  if (state.mark) {
    const file = join(nextPrivateFolder(work, "abandoned"), "schema.pg");
    replacePrivateFile(file, state.schema.text);
    listener.step("Remove the mark.");
    await site.graph.apply(file);
  }
  const ended = progress.run ?? (state.mark ? undefined : newestInPlace);
  if (ended) openRun(ended.folder, ended.journal).record({ state: "abandoned" });
  const closing = state.mark ? [{ action: "apply", stage: "close" } as const] : [];
  return abandoned({ ...facts, actions: [{ action: "optimize" }, ...closing] }, found, progress);
}
