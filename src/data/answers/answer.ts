// Reads the engine's answer to a query.
import { fieldAt, isRecord } from "../../support/index.js";
import { parseWithWideIntegers } from "../rows/wide-integers.js";

/** The values of one row by column, with `undefined` for a null. */
export type AnswerRow = readonly unknown[];

export interface Answer {
  readonly rows: readonly AnswerRow[];
  /** The engine says that it ranked only a part of the rows. */
  readonly isApproximate: boolean;
}

/** Returns undefined if the text is not an answer with `width` columns. */
export function readAnswer(text: string, width: number): Answer | undefined {
  const answer = parseWithWideIntegers(text);
  const rows = fieldAt(answer, "rows");
  const keys = fieldAt(answer, "columns");
  const isApproximate = fieldAt(answer, "ranking", "exhaustive") === false;
  if (!Array.isArray(rows) || !rows.every(isRecord)) return undefined;
  if (rows.length === 0) return { rows: [], isApproximate };
  if (!Array.isArray(keys) || keys.length !== width) return undefined;
  // When several columns have the same key, a row holds only the value of the last column.
  const shown = keys.map((key, index) =>
    keys.lastIndexOf(key) === index ? String(key) : undefined,
  );
  return {
    rows: rows.map((row) =>
      shown.map((key) => (key === undefined ? undefined : (fieldAt(row, key) ?? undefined))),
    ),
    isApproximate,
  };
}
