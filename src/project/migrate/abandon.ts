// Gives up an unfinished migration. The graph keeps its rows and its schema as they are, and loses only the mark.
import { join } from "node:path";
import { EngineFailure, nextPrivateFolder, replacePrivateFile } from "../../io/index.js";
import type { Plan } from "../../plan/index.js";
import type { MigrationSummary } from "../../report/index.js";
import { commandLine } from "../../support/index.js";
import { checkBranches } from "./check.js";
import type { MigrationListener } from "./options.js";
import type { Progress } from "./progress.js";
import { describeLoads, stuck, type Circumstances } from "./refusals.js";
import { withDataOptions } from "./remedies.js";
import type { Site } from "./site.js";
import { openRun, type PastRun } from "./work.js";

function whatIsLeft({ options, state }: Circumstances, { made, loads }: Progress): string[] {
  const plain = commandLine(withDataOptions(options, []));
  const [record] = state.records;
  if (made === 0)
    return [
      "You can migrate again. The graph keeps what the migration added or renamed, so a transform now gets its original under the new names.",
    ];
  return [
    "Do not run the same data options again: they would convert the converted rows a second time.",
    made === loads
      ? `To apply the rest of the schema, run: ${plain}`
      : "Some rows are converted and others are not. Correct them before you migrate again.",
    ...(record ? [`Commit ${record.head} of the graph holds the rows as they were before.`] : []),
  ];
}

export interface Abandoning {
  /** A plan with no changes, of the schema that the graph keeps. */
  readonly plan: Plan;
  readonly work: string;
  /** The newest run in place. */
  readonly newest: PastRun | undefined;
}

export async function abandon(
  circumstances: Circumstances,
  { plan, work, newest }: Abandoning,
  site: Site,
  listener: MigrationListener,
): Promise<MigrationSummary> {
  const { name, options, state, progress } = circumstances;
  const facts = { plan, isRehearsal: false, work, kind: "none", branches: [] } as const;
  if (state.isStuck) throw stuck(name, options);
  if (!progress) {
    const headline = `No migration of ${name} is unfinished, so there is nothing to abandon.`;
    return { ...facts, outcome: "nothing-to-do", headline, actions: [] };
  }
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
  const ended = progress.run ?? (state.mark ? undefined : newest);
  if (ended) openRun(ended.folder, ended.journal).record({ state: "abandoned" });
  return {
    ...facts,
    outcome: "abandoned",
    headline: `The migration of ${name} is abandoned. ${loads}`,
    remarks: whatIsLeft(circumstances, progress),
    actions: [
      { action: "optimize" },
      ...(state.mark ? [{ action: "apply", stage: "close" } as const] : []),
    ],
  };
}
