// A user's file is written as a draft beside its destination and then moved there, so a kill or a full disk
// leaves either the old file or the complete new one.
import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt, codeOf, InputError } from "../../support/index.js";
import { withLock } from "./lock.js";
import { readBytes } from "./read.js";

export interface Draft {
  write(content: string | Uint8Array): void;
  /** Moves the draft to the path, and replaces any file there. */
  replace(): void;
  /** Moves the draft to the path only if no file is there, and returns whether it did. */
  create(): boolean;
  /** Removes what is left of the draft. Always call it. */
  discard(): void;
}

const NO_HARD_LINKS = new Set(["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS"]);

/** Uses a hard link, which appears atomically and never replaces a file. */
function claim(draft: string, target: string): boolean {
  try {
    linkSync(draft, target);
    return true;
  } catch (thrown) {
    if (codeOf(thrown) === "EEXIST") return false;
    if (!NO_HARD_LINKS.has(codeOf(thrown) ?? "")) throw thrown;
  }
  return withLock(target, () => {
    const isFree = !existsSync(target);
    if (isFree) renameSync(draft, target);
    return isFree;
  });
}

/** The mode of a file that only its owner may read. */
export const PRIVATE_FILE = 0o600;

/** `mode` applies to a new file. A file that is replaced keeps its own mode. */
export function openDraft(path: string, mode?: number): Draft {
  const writing = <T>(operation: () => T): T => attempt("write", path, operation);
  const existing = writing(() => statSync(path, { throwIfNoEntry: false }));
  if (existing && !existing.isFile())
    throw new InputError(
      `Cannot write ${path}: it is ${existing.isDirectory() ? "a folder" : "not a regular file"}.`,
    );
  // A symbolic link is kept, and the file that it points to is replaced.
  const target = existing ? realpathSync(path) : path;
  const draft = join(
    dirname(target),
    `.${basename(target).slice(0, 100)}.${randomUUID().slice(0, 8)}.tmp`,
  );
  const descriptor = writing(() => openSync(draft, "wx", mode));
  let isOpen = true;

  const close = (): void => {
    if (isOpen) closeSync(descriptor);
    isOpen = false;
  };
  const finish = <T>(publish: () => T): T =>
    writing(() => {
      if (existing) fchmodSync(descriptor, existing.mode);
      fsyncSync(descriptor);
      close();
      return publish();
    });

  return {
    write: (content) => writing(() => writeFileSync(descriptor, content)),
    create: () => finish(() => claim(draft, target)),
    replace: () =>
      finish(() => {
        if (existing) accessSync(target, constants.W_OK);
        renameSync(draft, target);
      }),
    discard() {
      close();
      rmSync(draft, { force: true });
    },
  };
}

function withDraft<T>(
  path: string,
  content: string | Uint8Array,
  publish: (draft: Draft) => T,
  mode?: number,
): T {
  const draft = openDraft(path, mode);
  try {
    draft.write(content);
    return publish(draft);
  } finally {
    draft.discard();
  }
}

export const createFile = (path: string, content: string | Uint8Array): boolean =>
  withDraft(path, content, (draft) => draft.create());

function refuseEdited(path: string, expected: Uint8Array): void {
  if (!readBytes(path).equals(expected))
    throw new InputError(`${path} was edited since it was read, so it is left as it is.`);
}

/** With `expected`, refuses to replace a file that no longer holds those bytes. */
export function replaceFile(
  path: string,
  content: string | Uint8Array,
  expected?: Uint8Array,
): void {
  withDraft(path, content, (draft) => {
    if (expected) refuseEdited(path, expected);
    draft.replace();
  });
}

export const replacePrivateFile = (path: string, content: string): void =>
  withDraft(path, content, (draft) => draft.replace(), PRIVATE_FILE);

export function makeFolder(path: string): void {
  attempt("write", path, () => mkdirSync(path, { recursive: true }));
}

export interface FileEdit {
  readonly path: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/**
 * Replaces all the files or none. Before the first file is replaced, every draft is written and every file is
 * checked to be unedited.
 */
export function replaceFiles(edits: readonly FileEdit[]): void {
  const drafts: Draft[] = [];
  let moved = 0;
  try {
    for (const { path, after } of edits) {
      drafts.push(openDraft(path));
      drafts.at(-1)?.write(after);
    }
    for (const { path, before } of edits) {
      refuseEdited(path, before);
      attempt("write", path, () => accessSync(path, constants.W_OK));
    }
    for (; moved < drafts.length; moved++) drafts[moved]?.replace();
  } catch (thrown) {
    for (const { path, before } of edits.slice(0, moved)) replaceFile(path, before);
    throw thrown;
  } finally {
    for (const draft of drafts) draft.discard();
  }
}
