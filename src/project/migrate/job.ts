// One run of a migration, with everything that its actions need.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { resolve } from "node:path";
import {
  makePrivate,
  nextPrivateFolder,
  replacePrivateFile,
  type GraphDriver,
  type Journal,
  type RecordedAction,
  type RowState,
} from "../../io/index.js";
import {
  withWorkload,
  type Migration,
  type MigrationAction,
  type RunPlace,
} from "../../plan/index.js";
import { RUN_FOLDER, type PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { MigrationListener } from "./options.js";
import type { GraphState } from "./progress.js";
import type { Circumstances } from "./refusals.js";
import type { Destination, Site } from "./site.js";
import type { Survey } from "./survey.js";
import { isOwnFolder, openRun, type Run } from "./work.js";

export interface Job extends Circumstances {
  /** The graph's real path, or its address. */
  readonly identity: string;
  readonly migration: Migration;
  readonly listener: MigrationListener;
  readonly site: Site;
  /** Where the new graph goes. It is set only for a rebuild. */
  readonly destination: Destination | undefined;
  readonly run: Run;
  /** The run continues although someone else wrote, so a failed verification is only reported. */
  readonly isForced: boolean;
}

/** The graph that the actions write to. */
export const writtenGraph = ({ site, destination }: Job): GraphDriver =>
  (destination ?? site).graph;

export const placeOf = ({ folder }: Run): RunPlace => ({
  host: hostname(),
  folder: resolve(folder),
  cwd: resolve(),
});

/** The actions that the graph has not had yet, given the state of its rows. */
export function actionsFrom(migration: Migration, rows: RowState): MigrationAction[] {
  const { actions, kind } = migration;
  if (kind === "rebuild" || rows === "accepted") return [...actions];
  if (rows === "opened")
    return actions.filter((one) => one.action !== "apply" || one.stage !== "open");
  return [
    { action: "export" },
    ...actions.slice(actions.findLastIndex(({ action }) => action === "load") + 1),
  ];
}

export interface Beginning {
  readonly work: string;
  readonly graph: string;
  readonly to: string | undefined;
  readonly rows: RowState;
}

/** A run that takes over after the last load keeps the run id and the expected rows recorded by that load. */
function afterLoads(
  migration: Migration,
  { records }: GraphState,
  isProposed: boolean,
): Partial<Journal> {
  const last = records.at(-1);
  const written = new Set(Object.keys(last?.expected?.checksums ?? {}));
  const loaded = withWorkload(migration, { loads: 1, embeds: false, written });
  const actions: RecordedAction[] = actionsFrom(loaded, "loaded").filter(
    (one) => !(isProposed && one.action === "apply" && one.stage === "finish"),
  );
  return { id: last?.run, expected: last?.expected, actions };
}

export function beginRun(
  migration: Migration,
  { state, fingerprint, isProposed, options, entries }: Survey,
  { work, graph, to, rows }: Beginning,
): Run {
  const { schemas, engine } = migration.comparison;
  const isInPlace = migration.kind !== "rebuild";
  const run = openRun(nextPrivateFolder(work, RUN_FOLDER), {
    id: randomUUID(),
    graph,
    fingerprint,
    state: "running",
    rows,
    backup: options.backup,
    olderGraph: engine.olderGraph,
    to,
    mark: isInPlace ? state.mark?.id : undefined,
    files: {},
    actions: actionsFrom(migration, rows),
    ...(isInPlace && rows === "loaded" && afterLoads(migration, state, isProposed)),
  });
  const accepted = run.path(WORK_FILES.accepted);
  const proposed = run.path(WORK_FILES.proposed);
  replacePrivateFile(accepted, schemas.before.source.text);
  replacePrivateFile(proposed, schemas.after.source.text);
  run.record({}, accepted, proposed);
  const migrations = entries[0] && options.settings.tree.read(entries[0].location.file);
  if (migrations) {
    replacePrivateFile(run.path(WORK_FILES.migrations), migrations.text);
    run.record({}, run.path(WORK_FILES.migrations));
  }
  return run;
}

export function resumeRun({ folder, journal }: PastRun): Run {
  if (journal.isUpgraded && isOwnFolder(folder, journal)) makePrivate(folder);
  const run = openRun(folder, journal);
  run.record({});
  return run;
}
