// Reads the files of one export. Line numbers continue from one file to the next.
import { statSync } from "node:fs";
import { RowError, TableFull, type Row, type RowReader } from "../../data/index.js";
import {
  attempt,
  fieldAt,
  fileError,
  InputError,
  lastIndexAtMost,
  type Location,
  type Phrase,
} from "../../support/index.js";
import { STANDARD_INPUT } from "../files/read.js";
import { exportBytes } from "./bytes.js";
import { lineBatches } from "./lines.js";

/**
 * Reports progress. `share` is how much of the work is done, from 0 to 1, if that is known. `count` is a
 * number of rows, unless `unit` names something else.
 */
export type Progress = (
  count: number,
  share: number | undefined,
  task?: string,
  unit?: Phrase,
) => void;

export type LineVisitor = (text: string, line: number) => Promise<void> | void;

export interface ExportReader {
  /** Gives each line to `visit`, and waits if that returns a promise. No line is ever skipped. */
  readonly readLines: (visit: LineVisitor, progress?: Progress) => Promise<void>;
  /** Turns the running number of a line that was read into its file and its line in that file. */
  readonly locate: (line: number) => Location;
  /** Runs `work`, and turns its errors into messages that name the export's file and line. */
  readonly explaining: <T>(work: () => Promise<T>) => Promise<T>;
}

const exportName = (path: string): string => (path === "-" ? STANDARD_INPUT : path);

function sizeOf(paths: readonly string[]): number {
  const sizes = paths.map((path) =>
    path === "-" ? 0 : attempt("read", path, () => statSync(path).size),
  );
  return sizes.includes(0) ? 0 : sizes.reduce((sum, size) => sum + size, 0);
}

/** Set `mayBeEmpty` for an export that the planner made itself, and so knows to be complete. */
export function exportReader(paths: readonly string[], mayBeEmpty = false): ExportReader {
  /** The first line of each file that was reached. */
  const starts: number[] = [];

  function locate(line: number): Location {
    const index = Math.max(0, lastIndexAtMost(starts, line));
    return {
      file: exportName(paths[index] ?? ""),
      line: line - (starts[index] ?? 1) + 1,
      column: 1,
    };
  }

  async function readLines(visit: LineVisitor, progress?: Progress): Promise<void> {
    const size = sizeOf(paths);
    let bytes = 0;
    let line = 1;
    starts.length = 0;
    for (const path of paths) {
      let hasRows = mayBeEmpty;
      starts.push(line);
      for await (const lines of lineBatches(
        exportBytes(path, (count) => (bytes += count)),
        line,
      )) {
        for (const text of lines) {
          const waiting = visit(text, line++);
          if (waiting) await waiting;
        }
        hasRows ||= lines.some((text) => text.trim() !== "");
        progress?.(line - 1, size > 0 ? bytes / size : undefined);
      }
      if (!hasRows)
        throw new InputError(
          `${exportName(path)} has no rows. Check the command that exported it.`,
        );
    }
  }

  function explained(thrown: unknown): unknown {
    if (thrown instanceof RowError) {
      const location = locate(thrown.line);
      const message = thrown.message.replace(/(?<![.?])$/, ".");
      return new InputError(`${location.file}:${location.line}: ${message}`, { location });
    }
    const { file } = locate(Infinity);
    if (thrown instanceof TableFull)
      return new InputError(`Cannot read ${file}: ${thrown.message}.`);
    return fieldAt(thrown, "syscall") === undefined ? thrown : fileError("read", file, thrown);
  }

  return {
    readLines,
    locate,
    explaining: (work) =>
      work().catch((thrown: unknown) => {
        throw explained(thrown);
      }),
  };
}

export function readExport(
  { readLines, explaining }: ExportReader,
  reader: RowReader,
  see: (row: Row) => void,
  progress?: Progress,
): Promise<void> {
  const visit: LineVisitor = (text, line) => {
    const row = reader.parse(text, line);
    if (row) see(row);
  };
  return explaining(() => readLines(visit, progress));
}

/** The lines of a file that the planner or the engine wrote, for a reader that takes one at a time. */
export async function* linesOf(path: string): AsyncGenerator<string, undefined> {
  for await (const lines of lineBatches(exportBytes(path, () => undefined))) yield* lines;
}

/** Gives `visit` each line of a file that the planner or the engine wrote. */
export function eachLine(path: string, visit: LineVisitor): Promise<void> {
  const { explaining, readLines } = exportReader([path], true);
  return explaining(() => readLines(visit));
}
