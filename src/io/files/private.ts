// Places for a graph's rows, which neither git nor another user of the machine may pick up.
import { randomUUID } from "node:crypto";
import { chmodSync, mkdirSync, openSync, readdirSync, unlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt, codeOf, fileError } from "../../support/index.js";
import { makeFolder, PRIVATE_FILE, replacePrivateFile } from "./atomic.js";

export const PRIVATE_FOLDER = 0o700;

/** Opens a file and unlinks it, so that it disappears when the program ends, however that happens. */
export function openNameless(folder: string): number {
  const name = join(folder, `.${randomUUID()}.tmp`);
  const descriptor = attempt("write", folder, () => openSync(name, "wx+", PRIVATE_FILE));
  unlinkSync(name);
  return descriptor;
}

export function makePrivate(folder: string): void {
  attempt("write", folder, () => chmodSync(folder, PRIVATE_FOLDER));
  replacePrivateFile(join(folder, ".gitignore"), "# These files hold the rows of a graph.\n*\n");
}

/** Says whether the folder is new. */
function create(folder: string): boolean {
  try {
    mkdirSync(folder, PRIVATE_FOLDER);
    return true;
  } catch (thrown) {
    if (codeOf(thrown) === "EEXIST") return false;
    throw fileError("write", folder, thrown);
  }
}

/** The numbers of the folders `name-1`, `name-2` and so on among these names, the highest first. */
export const folderNumbers = (names: readonly string[], name: string): number[] =>
  names
    .filter((one) => new RegExp(`^${name}-[1-9]\\d{0,8}$`).test(one))
    .map((one) => Number(one.slice(name.length + 1)))
    .sort((a, b) => b - a);

/**
 * Creates the next of `name-1`, `name-2` and so on. A parent folder that already exists belongs to the user,
 * so its permissions are left alone.
 */
export function nextPrivateFolder(parent: string, name: string): string {
  makeFolder(dirname(parent));
  if (create(parent)) makePrivate(parent);
  const names = attempt("write", parent, () => readdirSync(parent));
  for (let [number = 0] = folderNumbers(names, name); ;) {
    const folder = join(parent, `${name}-${++number}`);
    if (!create(folder)) continue;
    makePrivate(folder);
    return folder;
  }
}
