// Decides which schema of a change is planned, and which schema of the base it is compared with.
import { dirname, resolve } from "node:path";
import {
  commitTree,
  hasPath,
  pathAtTip,
  pathInTree,
  textIn,
  tipOf,
  type Base,
  type FileTree,
} from "../../io/index.js";
import {
  fileWarning,
  InputError,
  shellWord,
  unlessBadInput,
  type Diagnostic,
} from "../../support/index.js";
import {
  namedSubject,
  noSubject,
  subjectAbove,
  subjectHere,
  type FoundProject,
  type Search,
} from "./find.js";
import type { Governed } from "./governing.js";
import type { Subject } from "./settings.js";

export const NOT_PLANNED = "schema-not-planned";

export const notPlannedWarning = (path: string, planned: Subject): Diagnostic =>
  fileWarning(
    NOT_PLANNED,
    path,
    `This file has changed, but only ${planned.file} is planned, so the change is not checked. If this file is a schema too, plan it separately with --schema ${shellWord(path)}.`,
  );

/** The files of the change and of its base, and a way to map a path in the change to its path in the base. */
export interface Versions {
  readonly tree: FileTree;
  readonly baseTree: FileTree;
  readonly isTracked: (path: string) => boolean;
  /** Returns a file's path in the base, or undefined if the file is new or its earlier path is unknown. */
  readonly earlier: (path: string | undefined) => string | undefined;
}

export function versionsOf(base: Base, tree: FileTree): Versions {
  const atTip = commitTree(tipOf(base));
  const isTracked = (path: string): boolean => pathInTree(base.root, path) !== undefined;
  // No change can edit what is outside its repository.
  const treeOf = (path: string): FileTree => (isTracked(path) ? atTip : tree);
  return {
    tree,
    isTracked,
    baseTree: { read: (path) => treeOf(path).read(path), list: (path) => treeOf(path).list(path) },
    earlier: (path) =>
      path && (isTracked(path) ? unlessBadInput(() => pathAtTip(base, path)) : path),
  };
}

export const isSamePath = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && b !== undefined && resolve(a) === resolve(b);

export type Pairing = Pick<Governed, "subject" | "earlierFile" | "isReplacement" | "warnings">;

/** The folder whose files decide which schema is planned. */
const homeOf = (project: FoundProject, { file }: Subject): string =>
  dirname((namedSubject(project) && project.file) ?? file);

function subjectsOf(
  own: FoundProject,
  project: FoundProject,
  search: Search,
  { tree, baseTree }: Versions,
): Record<"now" | "before", Subject | undefined> {
  const now = subjectHere(own, tree, search);
  const before = subjectHere(project, baseTree, search);
  // A schema that the change deletes here is not replaced by one further up.
  if (before) return { now, before };
  return {
    now: now ?? subjectAbove(own, tree, search.folder),
    before: subjectAbove(project, baseTree, search.folder),
  };
}

/** `own` is the change's project file, and `project` is the base's. */
export function pairSubjects(
  own: FoundProject,
  project: FoundProject,
  search: Search,
  versions: Versions,
): Pairing {
  const { tree, baseTree, earlier } = versions;
  const { now, before } = subjectsOf(own, project, search, versions);
  const withItself = (subject: Subject, ...warnings: Diagnostic[]): Pairing => {
    const file = earlier(subject.file);
    return { subject, earlierFile: isSamePath(file, subject.file) ? undefined : file, warnings };
  };
  if (!now || !before || isSamePath(now.file, before.file)) {
    const subject = now ?? before;
    if (!subject) throw noSubject(tree);
    return withItself(subject);
  }

  const isEdited =
    hasPath(tree, before.file) && textIn(tree, before.file) !== textIn(baseTree, before.file);
  const isSameProject =
    isSamePath(homeOf(own, now), homeOf(project, before)) ||
    isSamePath(dirname(now.file), dirname(before.file)) ||
    (namedSubject(own) !== undefined && isSamePath(earlier(own.file), project.file));
  if (!isSameProject) {
    // A file that the change adds here must not hide its edit of the schema that this folder plans.
    const isHidden =
      isEdited && search.project === undefined && baseTree.list(search.folder) !== undefined;
    return isHidden ? withItself(before, notPlannedWarning(now.file, before)) : withItself(now);
  }
  // The new file is only a copy, so the edit of the old file is the change to check.
  if (isEdited && textIn(tree, now.file) === textIn(baseTree, before.file))
    return withItself(before);
  if ((now.config === undefined) === (before.config === undefined)) {
    const isReplacement = !isSamePath(earlier(now.file), before.file);
    return { subject: now, earlierFile: before.file, isReplacement, warnings: [] };
  }
  if (hasPath(tree, before.file)) return { subject: before, warnings: [] };
  throw new InputError(
    `This change replaces ${before.file} with ${now.file}, and a cluster cannot be compared with a single schema. Name what to plan with --schema or --config.`,
  );
}
