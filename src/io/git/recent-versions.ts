// Finds the recent versions of a file. It avoids `git log` on one path, which would walk the whole history of
// a large repository.
import { basename } from "node:path";
import { unlessBadInput, type Source } from "../../support/index.js";
import { decode } from "../files/encoding.js";
import { folderAround, once } from "../files/tree.js";
import { lineOf, tryGit } from "./git.js";
import { topOfRepository } from "./repository-path.js";

const MOST_COMMITS = 1000;

export interface FileVersion {
  /** The oldest commit that has this version. */
  readonly commit: string;
  readonly source: Source;
}

/** Returns git's output, or undefined if git fails or is not installed. */
function answerOf(folder: string, args: readonly string[], input?: string): Buffer | undefined {
  const result = unlessBadInput(() => tryGit(folder, args, input));
  return result?.ok ? result.output : undefined;
}

const MAIN_BRANCHES = ["origin/HEAD", "origin/main", "origin/master", "main", "master"];

/** The version that the current branch took over from the main branch. */
export function versionOnMain(file: string): Source | undefined {
  const folder = folderAround(file);
  for (const branch of MAIN_BRANCHES) {
    const base = answerOf(folder, ["merge-base", "HEAD", branch]);
    const bytes =
      base && answerOf(folder, ["cat-file", "blob", `${lineOf(base)}:./${basename(file)}`]);
    if (base) return bytes && unlessBadInput(() => decode(file, bytes));
  }
  return undefined;
}

/** A file as one commit has it. */
export interface FileAtCommit {
  readonly commit: string;
  /** The id of the file's blob. It is undefined if the commit lacks the file. */
  readonly blob: string | undefined;
  readonly read: () => Source | undefined;
}

/**
 * Returns the file at each recent commit of HEAD and of `tips`, newest first. The list is empty outside a
 * repository, or without git.
 */
export function fileHistory(file: string, tips: readonly string[] = []): FileAtCommit[] {
  const folder = folderAround(file);
  if (topOfRepository(folder) === undefined) return [];
  const ask = (args: readonly string[], input?: string): Buffer | undefined =>
    answerOf(folder, args, input);
  const linesOf = (output: Buffer | undefined): string[] =>
    output ? lineOf(output).split("\n") : [];
  const commits = linesOf(
    ask(["rev-list", "--first-parent", `--max-count=${MOST_COMMITS}`, "HEAD", ...tips, "--"]),
  );
  const names = commits.map((commit) => `${commit}:./${basename(file)}\n`).join("");
  const readBlob = once((blob) => {
    const bytes = ask(["cat-file", "blob", blob]);
    return bytes && unlessBadInput(() => decode(file, bytes));
  });
  return linesOf(ask(["cat-file", "--batch-check"], names)).map((line, index) => {
    const blob = /^(\w+) blob \d+$/.exec(line)?.[1];
    const read = (): Source | undefined => (blob === undefined ? undefined : readBlob(blob));
    return { commit: commits[index] ?? "", blob, read };
  });
}

/** Returns up to `most` distinct versions of a file, newest first. */
export function recentVersions(
  file: string,
  most: number,
  tips: readonly string[] = [],
): FileVersion[] {
  const oldest = new Map(fileHistory(file, tips).map((one) => [one.blob, one]));
  oldest.delete(undefined);
  return [...oldest.values()].slice(0, most).flatMap(({ commit, read }) => {
    const source = read();
    return source ? { commit, source } : [];
  });
}
