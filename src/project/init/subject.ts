// Decides which schema a new project is for, and whether a project file governs that schema already.
import { dirname, relative } from "node:path";
import { WORKING_TREE } from "../../io/index.js";
import { InputError, listed, UsageError } from "../../support/index.js";
import type { Listener } from "../listener.js";
import { findSubject, searchFor, subjectHere, type FoundProject } from "../settings/find.js";
import type { Flags } from "../settings/flags.js";
import { isSamePath } from "../settings/pairing.js";
import type { Subject } from "../settings/settings.js";
import type { Discovery } from "./discover.js";

export interface InitListener extends Listener {
  /** Asks which of several schemas is meant. It is undefined where there is no terminal to ask in. */
  readonly choose?: (question: string, choices: readonly string[]) => Promise<string>;
}

export const flagsOf = ({ file, config }: Subject): Pick<Flags, "schema" | "config"> =>
  config === undefined ? { schema: file } : { config };

export async function chooseSubject(
  flags: Flags,
  nearest: FoundProject,
  { subjects }: Discovery,
  { choose }: InitListener,
): Promise<Subject> {
  const search = searchFor(flags);
  const isOwnFolder = nearest.file !== undefined && dirname(nearest.file) === ".";
  const found =
    subjectHere(isOwnFolder ? nearest : {}, WORKING_TREE, search) ??
    (subjects.length === 1 ? subjects[0] : undefined) ??
    (subjects.length === 0 && nearest.file
      ? findSubject(nearest, WORKING_TREE, search)
      : undefined);
  if (found) return found;
  const files = subjects.map(({ file }) => file);
  if (files.length === 0)
    throw new InputError(
      "There is no .pg file or cluster.yaml in this folder or under it, so nothing is written. Run this command in your project, or name the schema with --schema.",
    );
  const chosen = await choose?.("Which schema is this project for?", files);
  const subject = subjects.find(({ file }) => file === chosen);
  if (subject) return subject;
  if (chosen !== undefined) throw new InputError("No schema was chosen, so nothing is written.");
  throw new UsageError(
    `This folder has several schemas: ${listed(files)}. Name one with --schema, or a cluster's folder with --config.`,
  );
}

/** Whether a command with no options, run in this folder under this project file, is about the subject. */
export function isSubjectOf(project: FoundProject, subject: Subject, folder: string): boolean {
  const own = subjectHere(project, WORKING_TREE, { folder });
  return own !== undefined && isSamePath(own.file, subject.file);
}

/** Whether a new file here would stand beside this project file, or would take the schema away from it. */
export function governs(project: FoundProject, subject: Subject): boolean {
  if (project.file === undefined) return false;
  const folder = dirname(project.file);
  return !relative(".", folder).startsWith("..") || isSubjectOf(project, subject, folder);
}
