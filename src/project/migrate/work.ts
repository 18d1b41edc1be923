// The folders that hold a migration's export, its converted rows and its journal. Each run gets its own.
import { createHash } from "node:crypto";
import { existsSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { basename, isAbsolute, join, relative } from "node:path";
import {
  isSameFile,
  readBytes,
  readJournal,
  WORKING_TREE,
  writeJournal,
  type Journal,
} from "../../io/index.js";
import {
  STEP_LISTS,
  stepFlags,
  stepOptionsOf,
  type Fingerprint,
  type RunPlace,
  type SavedEntry,
  type StepOptions,
} from "../../plan/index.js";
import { BYTE_ORDER_MARK, quote, sortedSet, textAt, type Source } from "../../support/index.js";
import { keptExportAt } from "../convert/backup.js";
import type { StepChoice } from "../convert/options.js";
import { sizeOf, type PastRun } from "../convert/past-runs.js";
import { WORK_FILES } from "../convert/work-files.js";

export const hashOf = (content: string | Buffer): string =>
  createHash("sha256").update(content).digest("hex");

/** A graph's name, as part of a folder's name. */
const folderNameOf = (graph: string): string =>
  basename(graph.replace(/\/+$/, ""), ".omni").replace(/[^\w.-]|^[.-]/g, "_");

/** The hash keeps graphs of one name apart, such as prod/g.omni and staging/g.omni. */
export const defaultWorkFolder = (name: string, identity: string): string =>
  `${folderNameOf(name)}-${hashOf(identity).slice(0, 8)}-migration`;

/** The default work folder of journal format version 1. */
export const firstWorkFolder = (name: string): string => `${folderNameOf(name)}-migration`;

/**
 * The default work folders, in the current folder, of every graph with this name. A graph that was moved has
 * left its runs in one of them.
 */
export const namesakeFolders = (name: string): string[] =>
  (WORKING_TREE.list(".") ?? []).filter(
    (one) =>
      one.replace(/-[\da-f]{8}-migration$/, "-migration") === firstWorkFolder(name) &&
      one !== firstWorkFolder(name),
  );

/** The hash ignores line endings, which may differ in a checkout on another machine. */
const textHash = (text: string): string =>
  hashOf(text.replace(BYTE_ORDER_MARK, "").replaceAll("\r\n", "\n"));

function partsOf(options: StepOptions): unknown[] {
  const { transform } = options;
  return [
    ...STEP_LISTS.map((name) => sortedSet(options[name] ?? [])),
    transform && textHash(readBytes(transform).toString()),
  ];
}

/**
 * A saved entry has the same fingerprint as the equivalent flags, so a migration that began with flags can
 * finish with saved steps.
 */
export function fingerprintOf(
  proposed: Source,
  options: StepChoice,
  entries: readonly SavedEntry[] = [],
): Fingerprint {
  const saved = entries.map((entry) => entry.options);
  const last = saved.at(-1) ?? {};
  const isJoined =
    !last.transform || !options.transform || isSameFile(last.transform, options.transform);
  const own = isJoined ? stepOptionsOf([...stepFlags(last), ...stepFlags(options)]) : options;
  const kept = options.restore === undefined ? undefined : keptExportAt(options.restore);
  const steps = [
    ...partsOf(own),
    ...(isJoined ? saved.slice(0, -1) : saved).map(partsOf),
    ...(kept ? [kept.journal?.id ?? sizeOf(kept.file)] : []),
  ];
  return { schema: textHash(proposed.text), steps: hashOf(JSON.stringify(steps)) };
}

/** Whether a local graph is no longer at the path that a journal has for it. */
export const hasMoved = (graph: string): boolean => isAbsolute(graph) && !existsSync(graph);

/** The run in progress. */
export interface Run {
  readonly folder: string;
  readonly path: (name: string) => string;
  readonly journal: () => Journal;
  readonly has: (name: string) => boolean;
  readonly record: (news: Partial<Journal>, ...finishedFiles: string[]) => void;
}

export function openRun(folder: string, first: Journal): Run {
  let journal = first;
  return {
    folder,
    path: (name) => join(folder, name),
    journal: () => journal,
    has: (name) => name in journal.files && sizeOf(join(folder, name)) === journal.files[name],
    record(news, ...paths) {
      const sizes = Object.fromEntries(
        paths.map((path) => [relative(folder, path), statSync(path).size]),
      );
      journal = { ...journal, ...news, files: { ...journal.files, ...sizes } };
      writeJournal(folder, journal);
    },
  };
}

/** Once the result is verified, only the exports and the schemas are worth keeping. */
export function removeConvertedRows(run: Run): void {
  const { loads = [], isUpgraded } = run.journal();
  // A version 1 journal has no checksums, so its expected rows are kept to verify a rebuild later.
  if (isUpgraded) return;
  const { restated, expected, backfill, final } = WORK_FILES;
  for (const name of [...loads, restated, expected, backfill, final])
    rmSync(run.path(name), { force: true });
}

/** Whether a folder holds nothing but a run's files. Format version 1 wrote straight into `--work`. */
export const isOwnFolder = (folder: string, { files }: Journal): boolean =>
  (WORKING_TREE.list(folder) ?? []).every(
    (name) =>
      /^(journal\.json|final\.jsonl|stages|(earlier|rehearsal)-\d+|.*\.embed-\d+\.json|\..*\.tmp|.*\.part)$/.test(
        name,
      ) || name in files,
  );

export const describePlace = ({ folder, host }: RunPlace): string =>
  `${folder}, on the machine ${quote(host)}`;

/** Whether a run's folder should be on this machine, and is not there. */
export function isGone({ folder, host }: RunPlace, runId: string): boolean {
  if (host !== hostname()) return false;
  const journal = readJournal(folder);
  // A run that takes over after the loads has the same id, and may have been given the same folder.
  return textAt(journal, "id") !== runId || textAt(journal, "rows") === "loaded";
}

/** Whether a run that did not finish has loaded rows with these same data steps. */
export function hasLoadedWith({ journal }: PastRun, { steps }: Fingerprint): boolean {
  const hasLoaded = journal.actions.some(({ action, state }) => action === "load" && state);
  return hasLoaded && journal.state !== "finished" && journal.fingerprint.steps === steps;
}
