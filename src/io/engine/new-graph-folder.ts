// The folder of a rebuilt graph. Until the rebuild is verified, a claim file in it names the run that made
// it.
import { chmodSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt, InputError } from "../../support/index.js";
import { makeFolder } from "../files/atomic.js";
import { isTaken } from "../files/overwrite.js";
import { WORKING_TREE } from "../files/tree.js";

const CLAIM = ".unfinished-migration";

export const claimFile = (folder: string): string => join(folder, CLAIM);

export const claimOn = (folder: string): string | undefined =>
  WORKING_TREE.list(folder)?.includes(CLAIM)
    ? WORKING_TREE.read(claimFile(folder))?.text
    : undefined;

/**
 * Leaves the folder empty except for its claim file. It clears only a folder that this run has claimed
 * before.
 */
export function claimFolder(folder: string, runId: string, mode: number | undefined): void {
  if (claimOn(folder) === runId) {
    for (const name of WORKING_TREE.list(folder) ?? [])
      if (name !== CLAIM) rmSync(join(folder, name), { recursive: true });
    return;
  }
  if (isTaken(folder))
    throw new InputError(`${folder} already exists, and a rebuild never overwrites anything.`);
  makeFolder(dirname(folder));
  // The folder appears with its claim, so that no kill can leave one without the other.
  const draft = join(dirname(folder), `.${basename(folder)}.${runId}.tmp`);
  attempt("write", folder, () => {
    mkdirSync(draft, { recursive: true });
    writeFileSync(claimFile(draft), runId);
    if (mode !== undefined) chmodSync(draft, mode);
    renameSync(draft, folder);
  });
}

export const removeClaim = (folder: string): void => rmSync(claimFile(folder), { force: true });
