// One run of a migration: all that its actions need.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { resolve } from "node:path";
import {
  nextPrivateFolder,
  replacePrivateFile,
  type GraphDriver,
  type Journal,
  type RecordedAction,
  type RowState,
} from "../../io/index.js";
import {
  withWorkload,
  type Fingerprint,
  type Migration,
  type MigrationAction,
  type RunPlace,
} from "../../plan/index.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import type { GraphState, Progress } from "./progress.js";
import type { Destination, Site } from "./site.js";
import { openRun, RUN_FOLDER, WORK_FILES, type Run } from "./work.js";

export interface Job {
  /** The graph, as the user named it. */
  readonly name: string;
  readonly migration: Migration;
  readonly options: MigrateOptions;
  readonly listener: MigrationListener;
  readonly site: Site;
  /** The graph as it was when this process looked at it. */
  readonly state: GraphState;
  readonly progress: Progress | undefined;
  /** Only for a rebuild. */
  readonly destination: Destination | undefined;
  readonly run: Run;
  /** The run goes on although someone else wrote, so a failed proof is only reported. */
  readonly isForced: boolean;
}

/** The graph that the actions write to. */
export const writtenGraph = ({ site, destination }: Job): GraphDriver =>
  (destination ?? site).graph;

export const placeOf = ({ folder }: Run): RunPlace => ({
  host: hostname(),
  folder: resolve(folder),
});

/** The actions of a migration that the graph has not had, given what its rows are. */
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
  readonly fingerprint: Fingerprint;
  readonly rows: RowState;
  /** The graph's schema, but for the mark, is the proposed one. */
  readonly isProposed: boolean;
}

/** A run that takes over after the last load also takes over the id and the expectations of that load. */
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

export function beginRun(migration: Migration, state: GraphState, beginning: Beginning): Run {
  const { work, graph, to, fingerprint, rows, isProposed } = beginning;
  const { schemas, engine } = migration.comparison;
  const isInPlace = migration.kind !== "rebuild";
  const run = openRun(nextPrivateFolder(work, RUN_FOLDER), {
    id: randomUUID(),
    graph,
    fingerprint,
    state: "running",
    rows,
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
  return run;
}
