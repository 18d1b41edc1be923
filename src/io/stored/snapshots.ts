// Accepted schemas, byte for byte, as <root>/<file stem>/0001.pg, 0002.pg and so on.
import { mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { attempt, codeOf, fileError, InputError } from "../../support/index.js";
import { createFile } from "../files/atomic.js";
import { readBytes } from "../files/read.js";

export function snapshotFolder(
  schemaPath: string,
  root = join(dirname(schemaPath), "snapshots"),
): string {
  return join(root, parse(schemaPath).name);
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (thrown) {
    if (codeOf(thrown) === "ENOENT") return [];
    throw fileError("read", folder, thrown);
  }
}

function newestIn(folder: string): { path: string; number: number } | undefined {
  const snapshots = entriesOf(folder)
    .filter((name) => /^\d{4,9}\.pg$/.test(name))
    .map((name) => ({ path: join(folder, name), number: parseInt(name, 10) }));
  return snapshots.sort((a, b) => a.number - b.number).at(-1);
}

export const snapshotFoldersIn = (root: string): string[] =>
  entriesOf(root)
    .map((name) => join(root, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory() && newestIn(path));

export function newestSnapshot(folder: string, program: string): string {
  const newest = newestIn(folder);
  if (newest) return newest.path;
  throw new InputError(
    `There is no snapshot in ${folder}. Record the deployed schema with "${program} schema accept" and the same options, or name another source, such as --git.`,
  );
}

export interface Stored {
  readonly path: string;
  /** False if the newest snapshot already held these bytes. */
  readonly created: boolean;
}

export function storeSnapshot(folder: string, bytes: Uint8Array): Stored {
  attempt("write", folder, () => mkdirSync(folder, { recursive: true }));
  // Another accept may take the number first; then its snapshot is the newest to compare with.
  for (;;) {
    const newest = newestIn(folder);
    if (newest && readBytes(newest.path).equals(bytes))
      return { path: newest.path, created: false };
    const path = join(folder, `${String((newest?.number ?? 0) + 1).padStart(4, "0")}.pg`);
    if (createFile(path, bytes)) return { path, created: true };
    if (newestIn(folder)?.number === newest?.number)
      throw new InputError(`Cannot write ${path}: something is already there.`);
  }
}
