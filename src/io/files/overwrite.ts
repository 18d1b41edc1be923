// Guards the files that a command would write over.
import { fstatSync, lstatSync, statSync } from "node:fs";
import { attempt, InputError } from "../../support/index.js";

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } =
      path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** Links and other spellings of a path count too. A path `-` is standard input. */
export function isSameFile(path: string, other: string): boolean {
  const identity = identityOf(path);
  return identity !== undefined && identity === identityOf(other);
}

export function refuseInputs(output: string, inputs: readonly (string | undefined)[]): void {
  if (inputs.some((input) => input !== undefined && isSameFile(output, input)))
    throw new InputError(
      `${output} is an input of this command, and is never overwritten. Choose another --out.`,
    );
}

export const isTaken = (path: string): boolean =>
  attempt("write", path, () => lstatSync(path, { throwIfNoEntry: false })) !== undefined;

export const alreadyExists = (path: string): InputError =>
  new InputError(`${path} already exists. Pass --force to replace it.`);
