import { statSync } from "node:fs";
import { RowError, TableFull, type Row, type RowReader } from "../../data/index.js";
import { fieldAt, fileError, InputError } from "../../support/index.js";
import { STANDARD_INPUT } from "../files/read.js";
import { exportBytes } from "./bytes.js";
import { lineBatches } from "./lines.js";

/** `share` is how much of the file is read, from 0 to 1, if its size is known. */
export type Progress = (rows: number, share: number | undefined, task?: string) => void;

export const exportName = (path: string): string => (path === "-" ? STANDARD_INPUT : path);

function explained(thrown: unknown, file: string): unknown {
  if (thrown instanceof RowError) {
    const message = thrown.message.replace(/(?<![.?])$/, ".");
    return new InputError(`${file}:${thrown.line}: ${message}`, {
      location: { file, line: thrown.line, column: 1 },
    });
  }
  if (thrown instanceof TableFull) return new InputError(`Cannot read ${file}: ${thrown.message}.`);
  return fieldAt(thrown, "syscall") === undefined ? thrown : fileError("read", file, thrown);
}

/** Runs `work`, and words its faults as faults of the export at `path`. */
export async function onExport<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw explained(thrown, exportName(path));
  }
}

export type LineVisitor = (text: string, line: number) => Promise<void> | void;

/** Gives each line to `visit`, and waits if that returns a promise. No line is ever skipped. */
export async function readLines(
  path: string,
  visit: LineVisitor,
  progress?: Progress,
): Promise<void> {
  let bytes = 0;
  let hasRows = false;
  const size = path === "-" ? 0 : statSync(path).size;
  for await (const { lines, first } of lineBatches(
    exportBytes(path, (count) => (bytes += count)),
  )) {
    let line = first;
    for (const text of lines) {
      const waiting = visit(text, line++);
      if (waiting) await waiting;
    }
    hasRows ||= lines.some((text) => text.trim() !== "");
    progress?.(line - 1, size > 0 ? bytes / size : undefined);
  }
  if (!hasRows)
    throw new InputError(`${exportName(path)} has no rows. Check the command that exported it.`);
}

export function readExport(
  path: string,
  reader: RowReader,
  see: (row: Row) => void,
  progress?: Progress,
): Promise<void> {
  const visit: LineVisitor = (text, line) => {
    const row = reader.parse(text, line);
    if (row) see(row);
  };
  return onExport(path, () => readLines(path, visit, progress));
}
