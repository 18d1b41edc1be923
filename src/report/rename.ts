// What a rename did.
import { entityName } from "../language/index.js";
import type { ChangedKey, RenamedQueries } from "../plan/index.js";
import { counted, groupBy } from "../support/index.js";
import { FORMAT_VERSION } from "./json.js";
import { hang, paragraphs, type Colors } from "./text/layout.js";

export interface RenameSummary extends Pick<RenamedQueries, "keys" | "left" | "failing"> {
  /** Each by its new name. */
  readonly renames: readonly { readonly entity: string; readonly from: string }[];
  /** Those that change, with how many queries in each. */
  readonly files: readonly { readonly file: string; readonly queries: number }[];
  /** How many were read. */
  readonly queryFiles: number;
}

export function renameToJson(
  { renames, files, keys, left, failing }: RenameSummary,
  isWritten: boolean,
): object {
  return {
    format_version: FORMAT_VERSION,
    written: isWritten,
    renames: renames.map(({ entity, from }) => ({ entity, rename_from: from })),
    files,
    result_keys: keys,
    left,
    failing,
  };
}

function keyLines(keys: RenameSummary["keys"]): string[] {
  const describe = ({ from, to, within }: ChangedKey): string =>
    `${from} to ${to}${within === undefined ? "" : `, inside ${within}`}`;
  return [...groupBy(keys, ({ query, file }) => `${query} (${file})`)].flatMap(([query, own]) =>
    hang("  ", `${query}: ${own.map(describe).join("; ")}`),
  );
}

export function renameText(summary: RenameSummary, isWritten: boolean, colors: Colors): string {
  const { renames, files, keys, left, failing, queryFiles } = summary;
  const titled = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [...hang("", title, colors.bold), ...lines] : [];
  const faultLines = (faulty: RenameSummary["left"]): string[] =>
    faulty.flatMap(({ name, file, line, message }) =>
      hang("  ", `${name} (${file}:${line}): ${message}`, colors.yellow),
    );
  const oldName = (entity: string, from: string): string =>
    entityName(entity).replace(/\w+$/, from);
  const queries = files.reduce((sum, file) => sum + file.queries, 0);
  const read =
    queryFiles === 0
      ? "No query file was found. Name any with --queries."
      : `Read ${counted(queryFiles, "query file")}: ${counted(queries, "query needs", "queries need")} a new name.`;
  return paragraphs([
    files.length === 0
      ? ["There is nothing to rename."]
      : titled(
          isWritten ? "Renamed" : "Would rename",
          renames.flatMap(({ entity, from }) =>
            hang("  ", `${oldName(entity, from)} to ${entityName(entity)}`),
          ),
        ),
    titled(
      isWritten ? "Wrote" : "Would write",
      files.flatMap(({ file, queries: count }) =>
        hang("  ", count > 0 ? `${file} (${counted(count, "query", "queries")})` : file),
      ),
    ),
    queries === 0 ? hang("", read) : [],
    titled("Clients will see these result keys change", keyLines(keys)),
    titled(
      "These queries may still use an old name, because another error hides what it means. Fix them, and run the rename again.",
      faultLines(left),
    ),
    titled(
      "These queries get the new name, but fail for another reason. If one is for another schema, undo its edit.",
      faultLines(failing),
    ),
  ]);
}
