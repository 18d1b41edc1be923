import type { NextStep } from "./shell.js";
import type { Location } from "./source.js";

interface InputErrorOptions extends ErrorOptions {
  readonly location?: Location;
  readonly code?: string;
  readonly remedies?: readonly NextStep[];
}

/** An input that cannot be read, or a file that cannot be written. Its message is for the user. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly location: Location | undefined;
  /** The code of the diagnostic at that location. */
  readonly diagnosticCode: string | undefined;
  /** The ways to go on, of which the user picks one. */
  readonly remedies: readonly NextStep[];

  constructor(message: string, options: InputErrorOptions = {}) {
    super(message, options);
    this.location = options.location;
    this.diagnosticCode = options.code;
    this.remedies = options.remedies ?? [];
  }
}

export const codeOf = (thrown: unknown): string | undefined =>
  typeof thrown === "object" && thrown !== null && "code" in thrown
    ? String(thrown.code)
    : undefined;

export const messageOf = (thrown: unknown): string =>
  typeof thrown === "object" && thrown !== null && "message" in thrown
    ? String(thrown.message)
    : String(thrown);

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "something is already there",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
};

export function fileError(
  action: "read" | "write" | "run",
  path: string,
  thrown: unknown,
): InputError {
  if (thrown instanceof InputError) return thrown;
  return new InputError(
    `Cannot ${action} ${path}: ${CAUSES[codeOf(thrown) ?? ""] ?? messageOf(thrown)}.`,
    { cause: thrown },
  );
}

export function attempt<T>(action: "read" | "write" | "run", path: string, operation: () => T): T {
  try {
    return operation();
  } catch (thrown) {
    throw fileError(action, path, thrown);
  }
}

/** Nothing if the work fails on its input. */
export function unlessBadInput<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    ignoreBadInput(thrown);
    return undefined;
  }
}

/** The same for a promise's `catch`. */
export function ignoreBadInput(thrown: unknown): undefined {
  if (!(thrown instanceof InputError)) throw thrown;
}

/** Options that contradict each other, or lack one that they need. */
export class UsageError extends Error {}
