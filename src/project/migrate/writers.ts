// Notices writes by anyone else. The engine has no compare-and-swap, so one cannot be prevented.
import { newestCommits, type EngineGraph, type Journal } from "../../io/index.js";
import { newGraph } from "../../plan/index.js";
import { InputError } from "../../support/index.js";
import type { Migration } from "./options.js";
import { WORK_FILES } from "./work.js";

export function newGraphOf({ graph, target }: Migration): EngineGraph {
  return { ...graph, args: [...newGraph(target), ...(target.routeArguments.engineFlags ?? [])] };
}

/** The graph that the steps write to. */
export const writtenGraph = (migration: Migration): EngineGraph =>
  migration.timing ? migration.graph : newGraphOf(migration);

export function recordedHead({ timing, work }: Migration): string | undefined {
  return timing ? work.journal().head : work.journal().newHead;
}

export const headRecord = ({ timing }: Migration, head: string): Partial<Journal> =>
  timing ? { head } : { newHead: head };

export function otherWriter(
  { work, plan }: Migration,
  when: string,
  cost: string,
  graph = plan.uri,
): InputError {
  const { hasWritten } = work.journal();
  const reason = hasWritten
    ? `Someone else wrote to ${graph} ${when}. ${cost} The export from before is ${work.path(WORK_FILES.export)}.`
    : `Someone else wrote to ${graph} ${when}, so the export is out of date. Nothing is changed or lost. Stop all writers, and run this again.`;
  work.record({ state: hasWritten ? "halted" : "abandoned", reason });
  return new InputError(reason);
}

export const foreignWrite = (migration: Migration, when: string, cost: string): InputError =>
  otherWriter(migration, when, cost, migration.timing ? undefined : migration.target.newPath);

export const UNFINISHED =
  "The migration is unfinished, and has not overwritten that write. Stop all writers first.";

export function checkOldHead(migration: Migration, when: string): void {
  const { graph, work, timing, target } = migration;
  if (newestCommits(graph)[0] === work.journal().head) return;
  const cost = timing
    ? UNFINISHED
    : `${target.newPath ?? ""} lacks that write, so do not switch to it. The old graph is whole: stop all writers, and rebuild to another --to.`;
  throw otherWriter(migration, when, cost);
}

/** How many commits the written graph has past the recorded head, and its head now. */
export function commitsSince(migration: Migration): {
  readonly count: number;
  readonly head: string;
} {
  const commits = newestCommits(writtenGraph(migration));
  const index = commits.indexOf(recordedHead(migration) ?? "");
  return { count: index < 0 ? Infinity : index, head: commits[0] };
}
