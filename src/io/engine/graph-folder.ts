// Reads what the folder of a local graph shows, without the engine opening the graph.
import {
  chmodSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isRemote } from "../../engine/index.js";
import {
  codeOf,
  fieldAt,
  fileError,
  parseJson,
  textAt,
  unlessBadInput,
} from "../../support/index.js";
import { PRIVATE_FILE } from "../files/atomic.js";
import { PRIVATE_FOLDER } from "../files/private.js";
import { WORKING_TREE } from "../files/tree.js";

export const localPath = (name: string): string =>
  name.startsWith("file:///") ? fileURLToPath(name) : name;

/** The real, absolute path of a graph. Returns undefined if the name is not a folder on this machine. */
export function graphFolder(name: string): string | undefined {
  const path = localPath(name);
  return !isRemote(name) && existsSync(path) && statSync(path).isDirectory()
    ? realpathSync(path)
    : undefined;
}

/**
 * Whether this is the root of a cluster's storage. A local folder is judged by its contents, and any other
 * place by its name.
 */
export function isClusterRoot(name: string): boolean {
  const folder = graphFolder(name);
  return folder === undefined
    ? !/\.omni\/*$/.test(name)
    : ["__cluster", "graphs"].some((entry) => existsSync(join(folder, entry)));
}

/**
 * The resource addresses, such as `policy.staff`, in the state of a local root. The state's layout differs
 * between releases, so the text is searched.
 */
export function recordedResources(root: string): string[] {
  const state = unlessBadInput(() => WORKING_TREE.read(join(root, "__cluster", "state.json")));
  return state?.text.match(/(?<=")(?:policy|query)\.[^"]+(?=")/g) ?? [];
}

export const schemaFileOf = (folder: string): string => join(folder, "_schema.pg");

/** A write that is in flight, or that was killed. Only its process could tell the two apart. */
export interface PendingWrite {
  /** The operation's id, which the engine prints when a write fails and needs recovery. */
  readonly operation: string;
  readonly beganAt: number;
  /** The graph's path as the writer spelled it. Recovery works with no other spelling. */
  readonly spelling: string | undefined;
}

const ULID_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/**
 * A record's name is a ULID, which starts with the time. The file's own time is less useful, because the
 * engine rewrites the file as the write continues.
 */
function timeInName(name: string): number | undefined {
  const digits = /^([0-9A-HJKMNP-TV-Z]{10})[0-9A-Z]{16}\.json$/.exec(name)?.[1]?.split("");
  return digits?.reduce((time, digit) => time * 32 + ULID_DIGITS.indexOf(digit), 0);
}

export function pendingWrites(folder: string): PendingWrite[] {
  const records = join(folder, "__recovery");
  // A name with a "#" is a record that was never completed, and that no recovery removes.
  const names = (WORKING_TREE.list(records) ?? []).filter((name) => !/^\.|#/.test(name));
  return names.flatMap((name) => {
    const path = join(records, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return [];
    const tables = fieldAt(parseJson(WORKING_TREE.read(path)?.text ?? ""), "tables");
    const table = Array.isArray(tables) ? textAt(tables[0], "table_path") : undefined;
    return {
      operation: basename(name, ".json"),
      beganAt: timeInName(name) ?? stats.mtimeMs,
      spelling: /^(.+)\/(?:nodes|edges)\/[^/]+$/.exec(table ?? "")?.[1],
    };
  });
}

/**
 * An apply holds this hidden branch while it runs. An apply that is killed leaves the branch there
 * permanently.
 */
export const holdsApplyLock = (folder: string): boolean =>
  existsSync(join(folder, "__manifest", "_refs", "branches", "__schema_apply_lock__.json"));

/** Symbolic links are followed, since a copy that kept a link would write to the real graph. */
function walk(folder: string, visit: (name: string, size?: number) => void, under = ""): void {
  for (const entry of readdirSync(join(folder, under)).sort()) {
    const name = join(under, entry);
    const stats = statSync(join(folder, name));
    if (stats.isFile()) visit(name, stats.size);
    if (!stats.isDirectory()) continue;
    visit(name);
    walk(folder, visit, name);
  }
}

/** Makes a private copy. Gives false, and leaves no copy, if the graph changed meanwhile. */
export function copyGraphFolder(folder: string, copy: string): boolean {
  const copied: string[] = [];
  const now: string[] = [];
  try {
    mkdirSync(copy, PRIVATE_FOLDER);
    walk(folder, (name, size) => {
      const path = join(copy, name);
      copied.push(`${name} ${size ?? ""}`);
      if (size === undefined) mkdirSync(path, PRIVATE_FOLDER);
      else {
        copyFileSync(join(folder, name), path, constants.COPYFILE_FICLONE);
        chmodSync(path, PRIVATE_FILE);
      }
    });
    walk(folder, (name, size) => now.push(`${name} ${size ?? ""}`));
    if (copied.join("\n") === now.join("\n")) return true;
  } catch (thrown) {
    rmSync(copy, { recursive: true, force: true });
    // A file that vanishes is a change too.
    if (codeOf(thrown) !== "ENOENT") throw fileError("write", `a copy of ${folder}`, thrown);
  }
  rmSync(copy, { recursive: true, force: true });
  return false;
}
