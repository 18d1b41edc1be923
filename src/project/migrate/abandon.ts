// Abandons an unfinished migration. Only the mark is removed: the graph keeps its current rows and schema.
import { join } from "node:path";
import { EngineFailure, nextPrivateFolder, replacePrivateFile, whileBusy } from "../../io/index.js";
import {
  compare,
  routeTargetOf,
  splitMark,
  toPlan,
  withoutOptimize,
  type Plan,
} from "../../plan/index.js";
import { nothingToDo, type MigrationFacts, type MigrationSummary } from "../../report/index.js";
import { InputError, type NextStep } from "../../support/index.js";
import { dataArguments } from "../convert/options.js";
import { timeoutOf } from "../settings/settings.js";
import { WORK_FILES } from "../convert/work-files.js";
import { checkBranches } from "./check.js";
import { gapWarnings } from "./indexes.js";
import type { MigrationListener } from "./options.js";
import type { MigrationProgress } from "./progress.js";
import { describeLoads, refusalError } from "./refusals.js";
import { withoutSteps } from "./remedies.js";
import type { Subject, Survey } from "./survey.js";
import { openRun } from "./work.js";

function whatIsLeft(
  { name, options, entries, state, isProposed }: Survey,
  { made, loads, doubt }: MigrationProgress,
): string[] {
  const [record] = state.records;
  const isUntouched = made === 0 && !doubt;
  if (doubt === "strayed" && !isProposed)
    return [
      "Check whether the graph's rows are converted. If they are, migrate without the data steps. If they are not, migrate with the data steps.",
    ];
  const remarks = [
    isProposed &&
      made < loads &&
      `The graph has the proposed schema, so "${options.settings.program} schema migrate" runs no data step on it.`,
    isUntouched &&
      !isProposed &&
      "You can migrate again. The graph keeps what the migration added or renamed, so the original row that a transform receives now has the new names.",
    isUntouched &&
      !isProposed &&
      entries.length > 0 &&
      `The saved steps may no longer fit the graph's schema. If "${options.settings.program} schema migrate" says so, pass ${entries.map(({ id }) => `--skip ${id}`).join(" ")}, and give the same steps as flags.`,
    !isUntouched &&
      "Do not run the same data options again: they would convert the converted rows a second time.",
    !isUntouched &&
      !isProposed &&
      entries.length > 0 &&
      `A deploy may run the saved steps again. Migrate this graph with ${entries.map(({ id }) => `--skip ${id}`).join(" ")} first.`,
    !isUntouched &&
      made < loads &&
      "Some rows may be converted and others not. Correct them before you continue.",
    !isUntouched &&
      !isProposed &&
      options.transform !== undefined &&
      "A row that the transform added holds an empty value in any required property that was to be dropped.",
    record && `Commit ${record.head} of ${name} holds the rows from before the migration.`,
  ];
  return remarks.filter((remark) => typeof remark === "string");
}

function nextStepOf(
  { name, path, options, entries, isProposed, newestInPlace }: Survey,
  { made, loads, doubt }: MigrationProgress,
  { plan, to }: MigrationFacts,
): NextStep | undefined {
  if (to !== undefined) return { sentence: `Point whatever uses the graph at ${to}.` };
  if (made === loads && !isProposed && !doubt)
    return {
      sentence: "Apply the rest of the schema, without the data steps:",
      command: withoutSteps(options, entries),
    };
  if (made === loads || !isProposed || !newestInPlace?.intact.has(WORK_FILES.export))
    return undefined;
  const file = (own: string): string => join(newestInPlace.folder, own);
  // The saved steps are found only beside the user's own file.
  const hasSaved = newestInPlace.intact.has(WORK_FILES.migrations);
  const schema = hasSaved ? path : file(WORK_FILES.proposed);
  const words = [
    ...[options.settings.program, "schema", "rewrite", "--engine", plan.engine.release.name],
    ...["--accepted", file(WORK_FILES.accepted), "--schema", schema],
    ...["--data", file(WORK_FILES.export), "--out", file("recovered.jsonl"), "--partial"],
    ...dataArguments(options),
  ];
  return {
    sentence: `The export from before the migration still has every value. This command converts the export, and prints how to load it into ${name}. That load undoes any edit made since the export:`,
    command: { words },
  };
}

export function abandoned(
  done: MigrationFacts & Pick<MigrationSummary, "actions">,
  found: Survey,
  progress: MigrationProgress,
): MigrationSummary {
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
    next: [nextStepOf(found, progress, done) ?? []].flat(),
  };
}

/**
 * A plan from the graph's schema to itself. The proposed schema is not used, because it may be the reason why
 * the user abandons the migration.
 */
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
  if (state.isStuck) throw refusalError("stuck", found);
  if (!progress)
    return nothingToDo(
      facts,
      `No migration of ${name} is unfinished, so there is nothing to abandon.`,
    );
  const loads = describeLoads(progress, state);
  await checkBranches(site.graph, name, state.mark !== undefined);
  await listener.confirm({ name, loads });

  const patiently = <T>(write: () => Promise<T>): Promise<T> =>
    whileBusy(write, timeoutOf(found.options.settings));
  if (site.graph.lacksOptimize) listener.warn(withoutOptimize(routeTargetOf(plan)));
  else {
    listener.step("Build the indexes, which the migration may have switched off.");
    const gaps = await patiently(() => site.graph.optimize()).catch((thrown: unknown) => {
      // This failure may be the reason why the user abandons the migration, so it is only a warning.
      if (!(thrown instanceof EngineFailure)) throw thrown;
      return [{ hasFailed: true, reason: thrown.failure?.words ?? thrown.message }];
    });
    gapWarnings(gaps).forEach(listener.warn);
  }
  if (state.mark) {
    const file = join(nextPrivateFolder(work, "abandoned"), "schema.pg");
    replacePrivateFile(file, state.schema.text);
    listener.step("Remove the mark.");
    await patiently(async () => {
      // Applying the file would drop anything that someone else has added to the schema meanwhile.
      const { source } = splitMark({ name, text: (await site.graph.schema()).text });
      if (source.text !== state.schema.text)
        throw new InputError(
          `Someone else changed the schema of ${name} just now, so the migration is not abandoned. Stop all writers, and run the same command again.`,
        );
      await site.graph.apply(file);
    });
  }
  const ended = progress.run ?? (state.mark ? undefined : newestInPlace);
  if (ended) openRun(ended.folder, ended.journal).record({ state: "abandoned" });
  const closing = state.mark ? [{ action: "apply", stage: "close" } as const] : [];
  const indexing = site.graph.lacksOptimize ? [] : [{ action: "optimize" } as const];
  return abandoned({ ...facts, actions: [...indexing, ...closing] }, found, progress);
}
