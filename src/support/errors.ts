import type { NextStep } from "./shell.js";
import type { Location } from "./source.js";

interface InputErrorOptions extends ErrorOptions {
  readonly location?: Location;
  readonly code?: string;
  readonly remedies?: readonly NextStep[];
  readonly missingPath?: string;
}

/** An input that cannot be read, or a file that cannot be written. Its message is for the user. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly location: Location | undefined;
  /** The code of the diagnostic at that location. */
  readonly diagnosticCode: string | undefined;
  /** The ways to continue, of which the user picks one. */
  readonly remedies: readonly NextStep[];
  /** The path that could not be read because nothing is there. */
  readonly missingPath: string | undefined;

  constructor(message: string, options: InputErrorOptions = {}) {
    super(message, options);
    this.location = options.location;
    this.diagnosticCode = options.code;
    this.remedies = options.remedies ?? [];
    this.missingPath = options.missingPath;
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
    {
      cause: thrown,
      missingPath: action === "read" && codeOf(thrown) === "ENOENT" ? path : undefined,
    },
  );
}

export function attempt<T>(action: "read" | "write" | "run", path: string, operation: () => T): T {
  try {
    return operation();
  } catch (thrown) {
    throw fileError(action, path, thrown);
  }
}

/** Runs the work, and returns undefined if it throws an `InputError`. */
export function unlessBadInput<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    ignoreBadInput(thrown);
    return undefined;
  }
}

/** Swallows an `InputError` in a promise's `catch`, and throws any other error again. */
export function ignoreBadInput(thrown: unknown): undefined {
  if (!(thrown instanceof InputError)) throw thrown;
}

/** The options contradict each other, or a required option is missing. */
export class UsageError extends Error {
  /** The commands that the user may have meant. */
  readonly remedies: readonly NextStep[];

  constructor(message: string, remedies: readonly NextStep[] = []) {
    super(message);
    this.remedies = remedies;
  }
}
