// Reads a journal of format version 1, so that its unfinished migration can continue. Such a migration has no
// mark, so the journal is the only record of its loads.
import { join, resolve } from "node:path";
import { isRemote, type Release } from "../../engine/index.js";
import {
  readBytes,
  readJournal,
  readSource,
  WORKING_TREE,
  type FirstJournal,
  type Journal,
  type RecordedAction,
} from "../../io/index.js";
import { checksStoredRows, compare, type MigrationAction } from "../../plan/index.js";
import { sortedSet, type Source } from "../../support/index.js";
import { pastRun, type PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { MigrateOptions } from "./options.js";
import { realPathOf } from "./site.js";
import { fingerprintOf, firstWorkFolder, hashOf, hasMoved } from "./work.js";

export const FIRST_STAGE_FILE = join("stages", "1.pg");

/** Version 1 hashed the path of a rebuilt graph together with the data options. */
function optionsHash(options: MigrateOptions, to: string | undefined): string {
  const { fill, map, reverse, dedupe, transform } = options;
  const { allowDataLoss = false } = options.settings;
  const settings = [
    ...[fill, map, reverse, dedupe].map((values = []) => sortedSet(values)),
    transform && hashOf(readBytes(transform)),
    to && (isRemote(to) ? to : resolve(to)),
    allowDataLoss,
  ];
  return hashOf(JSON.stringify(settings));
}

/** The files to load: each piece, or the single file, as the last run of `embed` left it. */
function loadedFiles(names: readonly string[], stem: string): string[] {
  const pieces = names.filter((name) => new RegExp(`^${stem}\\.part-\\d+\\.jsonl$`).test(name));
  return (pieces.length > 0 ? pieces.sort() : [`${stem}.jsonl`]).map((file) => {
    const lead = file.replace(/jsonl$/, "embedded-");
    const runs = names.filter((name) => name.startsWith(lead)).length;
    return runs > 0 ? `${lead}${runs}.jsonl` : file;
  });
}

function writesOf(
  folder: string,
  { files }: FirstJournal,
  loads: readonly MigrationAction[],
  release: Release,
): MigrationAction[] {
  const whole = { action: "apply", stage: "whole" } as const;
  if (!(WORK_FILES.backfill in files))
    return [{ action: "init" }, ...loads, { action: "optimize" }];
  if (FIRST_STAGE_FILE in files) return [{ action: "apply", stage: "open" }, ...loads, whole];
  const read = (name: string): Source => readSource(join(folder, name));
  const comparison = compare(read(WORK_FILES.accepted), read(WORK_FILES.proposed), { release });
  return checksStoredRows(comparison) ? [...loads, whole] : [whole, ...loads];
}

function actionsOf(first: FirstJournal, writes: readonly MigrationAction[]): RecordedAction[] {
  const names = Object.keys(first.files);
  // Writing the stages and each run of `embed` were steps too, and all came before the first write.
  const earlierSteps = names.filter(
    (name) => name === FIRST_STAGE_FILE || name.includes(".embedded-"),
  );
  const done = first.done - earlierSteps.length;
  const stateAt = (index: number): RecordedAction["state"] =>
    index < done ? "done" : index === done && first.isPending ? "begun" : undefined;
  return [
    { action: "export", state: "done" },
    { action: "convert", state: "done" },
    ...writes.map((action, index) => ({ ...action, state: stateAt(index) })),
    ...(writes.at(-1)?.action === "optimize" ? [] : [{ action: "optimize" } as const]),
    { action: "verify" },
  ];
}

export interface FirstJournalSearch {
  /** The graph, as the user named it. */
  readonly graph: string;
  readonly identity: string;
  readonly proposed: Source;
  readonly release: Release;
}

/** The version 1 runs that wrote to a graph, from `--work` and from that version's default folder. */
export function upgradedRuns(search: FirstJournalSearch, options: MigrateOptions): PastRun[] {
  const folders = [options.work ?? [], firstWorkFolder(search.graph)].flat();
  return folders
    .filter((folder, index) => index === 0 || resolve(folder) !== resolve(options.work ?? ""))
    .flatMap((folder) => upgradedRun(folder, search, options));
}

function upgradedRun(
  folder: string,
  { graph, identity, proposed, release }: FirstJournalSearch,
  options: MigrateOptions,
): PastRun[] {
  const first = readJournal(folder);
  // An upgraded journal stays in its folder. One in `--work` is skipped, because the caller reads it anyway.
  if (first && "actions" in first) return folder === options.work ? [] : [pastRun(folder, first)];
  if (!first) return [];
  const { conversion, files, fingerprint, head, state } = first;
  const isRebuild = !(WORK_FILES.backfill in files);
  const isOver = state === "abandoned" || (state === "finished" && !isRebuild);
  if (!conversion || !first.hasWritten || isOver) return [];

  const hasSameOptions = [options.to, undefined].some(
    (to) => optionsHash(options, to) === fingerprint.options,
  );
  // The journal does not name the rebuilt graph, so it can serve only the command that began it.
  if (isRebuild && !(hasSameOptions && options.to !== undefined)) return [];
  const now = fingerprintOf(proposed, options);
  const loads =
    conversion.rows > 0 ? loadedFiles(Object.keys(files), isRebuild ? "new" : "backfill") : [];
  const loadActions = loads.map((_, index) => ({ action: "load", piece: index + 1 }) as const);
  const { counts, maxBytes } = conversion;
  const journal: Journal = {
    id: hashOf(JSON.stringify(fingerprint)).slice(0, 16),
    graph: fingerprint.graph === graph ? identity : fingerprint.graph,
    fingerprint: {
      schema: hashOf(proposed.text) === fingerprint.schema ? now.schema : fingerprint.schema,
      steps: hasSameOptions ? now.steps : fingerprint.options,
    },
    state: state === "finished" ? "finished" : "running",
    rows: "accepted",
    olderGraph: first.olderGraph,
    to: isRebuild ? realPathOf(options.to ?? "") : undefined,
    head,
    lastHead: isRebuild ? first.newHead : head,
    files,
    actions: actionsOf(first, writesOf(folder, first, loadActions, release)),
    loads,
    maxBytes,
    expected: {
      counts,
      checksums: Object.fromEntries(
        counts.flatMap((one) => (one.rowsOut > 0 ? [[one.entity, 0]] : [])),
      ),
    },
    isUpgraded: true,
  };
  return [pastRun(folder, journal)];
}

/**
 * If the folder shows an unfinished migration of this graph that has no mark, returns the schema from before
 * that migration.
 */
export function unmarkedMigration(
  name: string,
  identity: string,
  schema: string,
  folder = firstWorkFolder(name),
): string | undefined {
  const journal = readJournal(folder);
  if (!journal || ["finished", "abandoned"].includes(journal.state)) return undefined;
  const graph = "actions" in journal ? journal.graph : journal.fingerprint.graph;
  const hasLoads =
    "actions" in journal
      ? journal.isUpgraded && journal.to === undefined && (journal.loads?.length ?? 0) > 0
      : journal.hasWritten &&
        WORK_FILES.backfill in journal.files &&
        (journal.conversion?.rows ?? 0) > 0;
  const isUnfinished = hasLoads && (graph === identity || graph === name || hasMoved(graph));
  const texts = [WORK_FILES.accepted, FIRST_STAGE_FILE, WORK_FILES.proposed].map(
    (file) => WORKING_TREE.read(join(folder, file))?.text,
  );
  return isUnfinished && texts.includes(schema) ? texts[0] : undefined;
}
