// Reads past migrations from their work folders, and finds the order in which they ran.
import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { folderNumbers, readJournal, WORKING_TREE, type Journal } from "../../io/index.js";
import { unlessBadInput, type Source } from "../../support/index.js";
import { WORK_FILES } from "./work-files.js";

export const RUN_FOLDER = "run";

/** One run of a migration, as recorded in its folder. */
export interface PastRun {
  readonly folder: string;
  readonly journal: Journal;
  /** The files listed in the journal that still exist and still have their recorded size. */
  readonly intact: ReadonlySet<string>;
}

export const sizeOf = (path: string): number | undefined =>
  statSync(path, { throwIfNoEntry: false })?.size;

export function pastRun(folder: string, journal: Journal): PastRun {
  const intact = Object.entries(journal.files).flatMap(([name, size]) =>
    sizeOf(join(folder, name)) === size ? name : [],
  );
  return { folder, journal, intact: new Set(intact) };
}

/** Lists the runs in a work folder, newest first. `--work` may also name the folder of one run. */
export function runsIn(work: string): PastRun[] {
  const numbers = folderNumbers(WORKING_TREE.list(work) ?? [], RUN_FOLDER);
  return [...numbers.map((number) => join(work, `${RUN_FOLDER}-${number}`)), work].flatMap(
    (folder) => {
      const journal = readJournal(folder);
      return journal && "actions" in journal ? pastRun(folder, journal) : [];
    },
  );
}

/**
 * Lists the runs in these work folders, and in the default work folders under the current folder. Within
 * each work folder, the newest run comes first.
 */
export function runsAround(folders: readonly string[] = []): PastRun[] {
  const defaults = (unlessBadInput(() => WORKING_TREE.list(".")) ?? []).filter((name) =>
    /-[\da-f]{8}-migration$/.test(name),
  );
  const distinct = new Map([...folders, ...defaults].map((folder) => [resolve(folder), folder]));
  return [...distinct.values()].flatMap((folder) => unlessBadInput(() => runsIn(folder)) ?? []);
}

/** Returns the accepted and the proposed schema of a run, or undefined if either file is missing. */
export function schemasOfRun(folder: string): [Source, Source] | undefined {
  const [before, after] = [WORK_FILES.accepted, WORK_FILES.proposed].map((name) =>
    WORKING_TREE.read(join(folder, name)),
  );
  return before && after && [before, after];
}

/** A graph that holds a run's result, and the runs that it has had since then. */
export interface Descendant {
  readonly graph: string;
  readonly runs: readonly PastRun[];
}

/** Follows a run's graph through its later migrations and rebuilds. `all` is as `runsAround` gives it. */
export function descendantsOf(
  { folder, journal }: Pick<PastRun, "folder" | "journal">,
  all: readonly PastRun[],
): Descendant[] {
  const own = all.findIndex((run) => run.journal.id === journal.id);
  const isLater = (run: PastRun, index: number): boolean =>
    resolve(dirname(run.folder)) !== resolve(dirname(folder)) || index < own;
  const unused = new Set(
    all
      .filter(
        (run, index) =>
          run.journal.state === "finished" && run.journal.id !== journal.id && isLater(run, index),
      )
      .reverse(),
  );
  function follow(start: Descendant): Descendant[] {
    const found = [start];
    let { runs } = start;
    for (const run of unused) {
      const { graph, to } = run.journal;
      if (graph !== start.graph) continue;
      unused.delete(run);
      if (to !== undefined) found.push(...follow({ graph: to, runs: [...runs, run] }));
      else {
        runs = [...runs, run];
        found.push({ graph, runs });
      }
    }
    return found;
  }
  return follow({ graph: journal.to ?? journal.graph, runs: [] });
}
