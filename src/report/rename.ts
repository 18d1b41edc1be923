// What a rename did.
import type { Suggestion } from "../diff/index.js";
import { entityName } from "../language/index.js";
import type { ChangedKey, RenamedQueries } from "../plan/index.js";
import { commandForJson, counted, groupBy, type Command, type NextStep } from "../support/index.js";
import { FORMAT_VERSION } from "./json.js";
import { describeRename } from "./rename-remarks.js";
import { hang, paragraphs, WIDTH, type Colors } from "./text/layout.js";
import { linesOfStep, nextStepLines, painted } from "./text/steps.js";

export interface RenameSummary extends Pick<RenamedQueries, "keys" | "left" | "failing"> {
  /** The renamed types and properties, each under its new name. */
  readonly renames: readonly { readonly entity: string; readonly from: string }[];
  /** The files that change, each with the number of queries that change in it. */
  readonly files: readonly { readonly file: string; readonly queries: number }[];
  /** How many query files were read. */
  readonly queryFiles: number;
  /** The less sure renames that `--suggested` left alone, each with the command that records it. */
  readonly unsure: readonly { readonly rename: Suggestion; readonly command: Command }[];
  /** This is missing if there is no accepted schema to plan against. */
  readonly next?: NextStep;
}

export function renameToJson(
  { renames, files, keys, left, failing, unsure }: RenameSummary,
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
    ...(unsure.length > 0 && {
      unsure: unsure.map(({ rename, command }) => ({
        entity: rename.entity,
        rename_from: rename.renameFrom,
        command: commandForJson(command),
      })),
    }),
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
  const { renames, files, keys, left, failing, queryFiles, unsure, next } = summary;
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
      ? "No query file was found. If you have some, name them with --queries."
      : `Read ${counted(queryFiles, "query file")}: ${counted(queries, "query needs", "queries need")} a new name.`;
  return paragraphs([
    files.length === 0
      ? [`There is ${unsure.length > 0 ? "no likely rename to record" : "nothing to rename"}.`]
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
      "These queries get the new name, but fail for another reason. If a query is meant for another schema, undo its edit.",
      faultLines(failing),
    ),
    titled(
      "These renames are less sure, so they were not recorded",
      unsure.flatMap(({ rename, command }) =>
        painted(
          linesOfStep(
            { sentence: `If you renamed ${describeRename(rename)}:`, command },
            WIDTH,
            "  ",
            "    ",
          ),
          colors,
        ),
      ),
    ),
    next && isWritten && (files.length > 0 || unsure.length === 0)
      ? nextStepLines([next], colors)
      : [],
  ]);
}
