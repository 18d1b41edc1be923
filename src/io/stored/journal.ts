// How far a migration has got, so that the same command can go on after a kill.
import { join } from "node:path";
import type { TypeCount } from "../../data/index.js";
import { fieldAt, isRecord, textAt } from "../../support/index.js";
import { WORKING_TREE } from "../files/tree.js";
import { damaged, readDocument, writeDocument } from "./document.js";

const JOURNAL_VERSION = 1;

/** What must be the same for a run to go on. */
export interface Fingerprint {
  readonly graph: string;
  readonly schema: string;
  readonly options: string;
  readonly engine: string;
}

/** What the conversion wrote. */
export interface JournalConversion {
  readonly rows: number;
  readonly pieces?: number;
  readonly maxBytes?: number;
  readonly embeds: boolean;
  readonly counts: readonly TypeCount[];
}

export interface Journal {
  readonly fingerprint: Fingerprint;
  /** One that is `abandoned` stopped before any write. One that is `halted` met another writer, or a wrong result. */
  readonly state: "running" | "finished" | "abandoned" | "halted";
  readonly reason?: string;
  readonly olderGraph?: boolean;
  /** The graph's head, as this migration last left or saw it. */
  readonly head?: string;
  /** That of a rebuilt graph. */
  readonly newHead?: string;
  /** The size of each finished file in the folder, by its name. */
  readonly files: Readonly<Record<string, number>>;
  readonly conversion?: JournalConversion;
  /** How many of the steps after the conversion are done. */
  readonly done: number;
  /** The next step was begun, and may have been made. */
  readonly isPending: boolean;
  readonly hasWritten: boolean;
}

export const journalPath = (work: string): string => join(work, "journal.json");

export function readJournal(work: string): Journal | undefined {
  const source = WORKING_TREE.read(journalPath(work));
  if (!source) return undefined;
  const remedy = "Keep the export beside it, and run the migration with another --work.";
  const document = readDocument(source, JOURNAL_VERSION, remedy);
  const isWhole =
    ["graph", "schema", "options", "engine"].every(
      (part) => textAt(document, "fingerprint", part) !== undefined,
    ) &&
    ["running", "finished", "abandoned", "halted"].includes(textAt(document, "state") ?? "") &&
    isRecord(fieldAt(document, "files")) &&
    Number.isInteger(fieldAt(document, "done"));
  if (!isWhole) throw damaged(source, "it is no whole journal", remedy);
  return document as Journal;
}

export const writeJournal = (work: string, journal: Journal): void =>
  writeDocument(journalPath(work), JOURNAL_VERSION, journal);
