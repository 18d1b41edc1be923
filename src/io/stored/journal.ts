// What one run of a migration does, and which of those actions it has begun and finished.
import { join } from "node:path";
import type { RestoreCount, TypeCount } from "../../data/index.js";
import type { Fingerprint, MigrationAction } from "../../plan/index.js";
import { fieldAt, isRecord, printableJson, textAt } from "../../support/index.js";
import { replacePrivateFile } from "../files/atomic.js";
import { WORKING_TREE } from "../files/tree.js";
import { damaged, readDocument } from "./document.js";

const JOURNAL_VERSION = 2;

/** An action that is `begun` may or may not have taken effect. */
export type RecordedAction = MigrationAction & { readonly state?: "begun" | "done" };

/** What the graph must hold in the end. */
export interface Expected {
  readonly counts: readonly TypeCount[];
  /** The checksum of each type that is compared row by row, keyed by entity. */
  readonly checksums: Readonly<Record<string, number>>;
  readonly restored?: readonly RestoreCount[];
}

/**
 * The state of the graph's rows when the run began. They were `accepted` (still under the accepted schema),
 * `opened` (under the migration's first stage, but not yet converted), or already `loaded`.
 */
export type RowState = "accepted" | "opened" | "loaded";

export interface Journal {
  readonly id: string;
  /** The graph's real path, or its address. */
  readonly graph: string;
  readonly fingerprint: Fingerprint;
  readonly state: "running" | "finished" | "abandoned";
  readonly rows: RowState;
  /** Which types the first export was asked to hold. */
  readonly backup?: "all" | "touched";
  readonly olderGraph?: boolean;
  /** Where a rebuilt graph goes. */
  readonly to?: string;
  /** The id of the mark under which the loads are made. */
  readonly mark?: string;
  /** The graph's head when it was exported. */
  readonly head?: string;
  /** The head of the graph that is written to, after this run's last write. */
  readonly lastHead?: string;
  /** The size of each finished file in the folder, by its name. */
  readonly files: Readonly<Record<string, number>>;
  readonly actions: readonly RecordedAction[];
  /** The name of each load's file. */
  readonly loads?: readonly string[];
  /** The limit that a load needs, if the engine's own must be raised. */
  readonly maxBytes?: number;
  readonly expected?: Expected;
  /**
   * The properties whose values a saved entry changed before a later change dropped them. The export has the
   * values from before that entry.
   */
  readonly editedBeforeDrop?: readonly string[];
  /** The warnings about indexes that were not built. */
  readonly unindexed?: readonly string[];
  /** The file name of the export of each branch that a rebuild leaves behind, keyed by the branch's name. */
  readonly branches?: Readonly<Record<string, string>>;
  /** The journal was upgraded from format version 1, whose migrations have no mark and no checksums. */
  readonly isUpgraded?: boolean;
}

/** A journal of format version 1. It stored only the number of finished steps, and not the steps themselves. */
export interface FirstJournal {
  readonly fingerprint: Readonly<Record<"graph" | "schema" | "options" | "engine", string>>;
  readonly state: "running" | "finished" | "abandoned" | "halted";
  readonly olderGraph?: boolean;
  readonly head?: string;
  readonly newHead?: string;
  readonly files: Readonly<Record<string, number>>;
  readonly conversion?: {
    readonly rows: number;
    readonly maxBytes?: number;
    readonly counts: readonly TypeCount[];
  };
  /** How many of the steps after the conversion are done. */
  readonly done: number;
  /** The next step was begun. */
  readonly isPending: boolean;
  readonly hasWritten: boolean;
}

const journalPath = (work: string): string => join(work, "journal.json");

const REMEDY =
  "If its migration is finished, move the file away. If not, restore the file, because it may be the only record of which rows were converted.";

export function readJournal(work: string): Journal | FirstJournal | undefined {
  const source = WORKING_TREE.read(journalPath(work));
  if (!source) return undefined;
  const document = readDocument(source, JOURNAL_VERSION, REMEDY, 1);
  const hasTexts = (...paths: string[]): boolean =>
    paths.every((path) => textAt(document, ...path.split(".")) !== undefined);
  const isComplete =
    hasTexts("state", "fingerprint.schema") &&
    isRecord(fieldAt(document, "files")) &&
    (fieldAt(document, "format_version") === 1
      ? hasTexts("fingerprint.graph", "fingerprint.options") &&
        Number.isInteger(fieldAt(document, "done")) &&
        fieldAt(document, "actions") === undefined
      : hasTexts("id", "graph", "rows") && Array.isArray(fieldAt(document, "actions")));
  if (!isComplete) throw damaged(source, "it is not a complete journal", REMEDY);
  return document as Journal | FirstJournal;
}

export const writeJournal = (work: string, journal: Journal): void =>
  replacePrivateFile(
    journalPath(work),
    `${printableJson({ format_version: JOURNAL_VERSION, ...journal })}\n`,
  );
