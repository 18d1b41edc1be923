// Makes each write to a graph once, however often the run is killed.
import { isRemote } from "../../engine/index.js";
import { isTaken, newestCommits, type Journal } from "../../io/index.js";
import { engineArguments, type ActionOf } from "../../plan/index.js";
import { fieldAt, flag, InputError, parseJson, textAt } from "../../support/index.js";
import { localPath } from "../sources/live-graph.js";
import type { Migration } from "./options.js";
import { holdsRowsOf, schemaDifference } from "./prove.js";
import {
  checkOldHead,
  commitsSince,
  foreignWrite,
  headRecord,
  newGraphOf,
  recordedHead,
  UNFINISHED,
} from "./writers.js";

type GraphWrite = ActionOf<"init" | "apply" | "load" | "optimize">;

const SEEN_LATE = {
  apply: "just as the schema was applied",
  load: "just before a load",
};

function wasInitialised(
  migration: Migration,
  { path, schema }: ActionOf<"init">,
): string | undefined {
  if (!isRemote(path) && !isTaken(localPath(path))) return undefined;
  let commits: string[];
  try {
    commits = newestCommits(newGraphOf(migration));
  } catch (thrown) {
    // It is half made, and `init` says whether it can go on from that.
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
  if (commits.length > 1 || schemaDifference(schema, migration) !== undefined)
    throw foreignWrite(migration, "after the run was cut short", UNFINISHED);
  return commits[0];
}

/** The head after a step that was begun, if it turns out to have been made. */
async function madeAlready(step: GraphWrite, migration: Migration): Promise<string | undefined> {
  if (step.action === "init") return wasInitialised(migration, step);
  const { count, head } = commitsSince(migration);
  if (count === 0) return undefined;
  // It may make any number of commits, and changes no row, so the proof covers it.
  if (step.action === "optimize") return head;
  const isOwn =
    count === 1 &&
    (step.action === "apply"
      ? schemaDifference(step.schema, migration) === undefined
      : await holdsRowsOf(step.file, migration));
  if (isOwn) return head;
  const cost =
    step.action === "load" && count > 1
      ? "If that came before the load, the load may have overwritten it."
      : UNFINISHED;
  throw foreignWrite(migration, "around the time that the run was cut short", cost);
}

function headAfter(step: GraphWrite, output: string, migration: Migration): string {
  if (step.action === "load") {
    const commit = fieldAt(parseJson(output), "commit");
    const id = textAt(commit, "graph_commit_id");
    const parent = textAt(commit, "parent_commit_id");
    if (id !== undefined && parent === recordedHead(migration)) return id;
    if (id !== undefined)
      throw foreignWrite(
        migration,
        SEEN_LATE.load,
        `The load replaces whole rows, so that write may be lost for the rows in ${step.file}. Commit ${parent ?? ""} still holds it.`,
      );
  }
  const { count, head } = commitsSince(migration);
  if (count > 1 && (step.action === "apply" || step.action === "load"))
    throw foreignWrite(
      migration,
      SEEN_LATE[step.action],
      "The step is made. What it dropped or replaced of that write is in no export, but the graph's history holds it.",
    );
  return head;
}

export async function writeOnce(step: GraphWrite, migration: Migration): Promise<Partial<Journal>> {
  const { work, timing, target, options } = migration;
  const { isPending, hasWritten } = work.journal();
  const made = isPending ? await madeAlready(step, migration) : undefined;
  if (made !== undefined) return headRecord(migration, made);

  checkOldHead(migration, "since the export");
  if (!timing && step.action !== "init" && commitsSince(migration).count > 0)
    throw foreignWrite(migration, "during the rebuild", UNFINISHED);
  if (step.action === "init" && !isPending) refuseExisting(step.path);
  work.record({ isPending: true, hasWritten: true });
  const extra =
    step.action === "load" || step.action === "apply"
      ? [...flag("--as", options.as), "--json"]
      : [];
  try {
    return headRecord(
      migration,
      headAfter(
        step,
        await migration.execute([...engineArguments(step, target), ...extra]),
        migration,
      ),
    );
  } catch (thrown) {
    // A first step that the engine refused leaves nothing to go on with, so other options may be tried.
    const isUntouched =
      thrown instanceof InputError && timing && !hasWritten && work.journal().state === "running";
    if (isUntouched && commitsSince(migration).count === 0)
      work.record({ isPending: false, hasWritten: false });
    throw thrown;
  }
}

export function refuseExisting(path: string): void {
  if (!isRemote(path) && isTaken(localPath(path)))
    throw new InputError(
      `${path} already exists, and a rebuild never overwrites anything. Choose another --to.`,
    );
}
