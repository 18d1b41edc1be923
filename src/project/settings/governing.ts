// Decides which project file applies to a command, and which schema the command works on.
import type { FileTree } from "../../io/index.js";
import type { Diagnostic } from "../../support/index.js";
import {
  chooseProject,
  findSubject,
  noSubject,
  projectFilesFor,
  type FoundProject,
  type ProjectFile,
  type Search,
} from "./find.js";
import type { QueryPaths, Subject } from "./settings.js";

export interface Governed {
  readonly project: FoundProject;
  /** The project file as the change itself has it. */
  readonly own: FoundProject;
  /** Every project file that was found, nearest first. */
  readonly candidates: readonly ProjectFile[];
  readonly subject: Subject;
  /** Where the subject's file is in the base, if the change moves it. */
  readonly earlierFile?: string;
  /** True if the change makes a different file the schema, and git does not show that as a move. */
  readonly isReplacement?: boolean;
  readonly queries: QueryPaths;
  /** The base's project file is invalid, so its gate and its environments are unknown. */
  readonly isBaseInvalid?: boolean;
  readonly warnings: readonly Diagnostic[];
}

export const queryPathsOf = (named: readonly string[] | undefined): QueryPaths => ({
  named: named ?? [],
  optional: [],
  takesDefaults: named === undefined,
});

/** Reads the project file from the proposed files. This is for a command that has no base. */
export async function governedByOwn(tree: FileTree, search: Search): Promise<Governed> {
  const candidates = projectFilesFor(tree, search);
  const own = await chooseProject(candidates, search);
  const subject = findSubject(own, tree, search);
  if (!subject) throw noSubject(tree);
  return {
    project: own,
    own,
    candidates,
    subject,
    queries: queryPathsOf(own.queries),
    warnings: [],
  };
}
