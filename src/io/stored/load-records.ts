// The rows of the mark, which is the node type that records a migration in the graph. Each load carries one
// such row, so the data and the record of its loading are in the same commit.
import { MARK_TYPE, type Fingerprint, type RunPlace } from "../../plan/index.js";
import { fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import type { Expected } from "./journal.js";

/** The record of one load. The version of the mark determines its format. */
export interface LoadRecord {
  /** The id of the run that converted the rows. Only that run's files hold the other loads. */
  readonly run: string;
  readonly place: RunPlace;
  readonly fingerprint: Fingerprint;
  readonly options: readonly string[];
  readonly piece: number;
  readonly loads: number;
  /** How many rows of each type the load holds, by entity. */
  readonly rows: Readonly<Record<string, number>>;
  /** The graph's head at the export, and how many applies the run makes before its first load. */
  readonly head: string;
  readonly applies: number;
  /** What the graph must hold in the end. Only the record of the last load has this. */
  readonly expected?: Expected;
}

export const loadRecordLine = (record: LoadRecord): string =>
  `${JSON.stringify({ type: MARK_TYPE, data: { record: JSON.stringify(record) } })}\n`;

/** Reads an export of the mark. Gives each load once, in order. */
export function loadRecordsIn(exported: string, graph: string): LoadRecord[] {
  const records = new Map<number, LoadRecord>();
  for (const row of exported.split("\n").map(parseJson)) {
    if (textAt(row, "type") !== MARK_TYPE) continue;
    const record = parseJson(textAt(row, "data", "record") ?? "");
    const piece = fieldAt(record, "piece");
    if (typeof piece !== "number" || textAt(record, "place", "folder") === undefined)
      throw new InputError(
        `A row of ${MARK_TYPE} in ${graph} is damaged, so it is not known which rows are converted.`,
      );
    records.set(piece, record as LoadRecord);
  }
  return [...records.values()].sort((a, b) => a.piece - b.piece);
}
