// Stores accepted schemas, byte for byte, as <root>/<file stem>/0001.pg, 0002.pg and so on.
import { mkdirSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { attempt, InputError } from "../../support/index.js";
import { createFile } from "../files/atomic.js";
import { readBytes } from "../files/read.js";
import { WORKING_TREE } from "../files/tree.js";

export function snapshotFolder(
  schemaPath: string,
  root = join(dirname(schemaPath), "snapshots"),
): string {
  return join(root, parse(schemaPath).name);
}

export interface Snapshot {
  readonly path: string;
  readonly number: number;
}

/** Returns the snapshots in a folder, oldest first. */
export function snapshotsIn(folder: string, tree = WORKING_TREE): Snapshot[] {
  return (tree.list(folder) ?? [])
    .filter((name) => /^\d{4,9}\.pg$/.test(name))
    .map((name) => ({ path: join(folder, name), number: parseInt(name, 10) }))
    .sort((a, b) => a.number - b.number);
}

export function newestSnapshot(folder: string, tree = WORKING_TREE): Snapshot | undefined {
  const [newest, rival] = snapshotsIn(folder, tree).reverse();
  if (newest && rival?.number === newest.number)
    throw new InputError(
      `${rival.path} and ${newest.path} have the same number. Rename the snapshot that is deployed, so that it has the next number.`,
    );
  return newest;
}

export const snapshotFoldersIn = (root: string): string[] =>
  (WORKING_TREE.list(root) ?? [])
    .map((name) => join(root, name))
    .filter((path) => snapshotsIn(path).length > 0);

export interface Stored {
  readonly path: string;
  /** False if the newest snapshot already held these bytes. */
  readonly created: boolean;
}

export function storeSnapshot(folder: string, bytes: Uint8Array): Stored {
  attempt("write", folder, () => mkdirSync(folder, { recursive: true }));
  // Another accept may take the number first; then its snapshot is the newest to compare with.
  for (;;) {
    const newest = newestSnapshot(folder);
    if (newest && readBytes(newest.path).equals(bytes))
      return { path: newest.path, created: false };
    const path = join(folder, `${String((newest?.number ?? 0) + 1).padStart(4, "0")}.pg`);
    if (createFile(path, bytes)) return { path, created: true };
    if (newestSnapshot(folder)?.number === newest?.number)
      throw new InputError(`Cannot write ${path}: something is already there.`);
  }
}
