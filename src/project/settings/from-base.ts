// A change cannot loosen its own gate: what is checked is read from the tip of the branch that it goes into.
import { dirname, join, relative, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  commitTree,
  hasPath,
  pathAtTip,
  pathInTree,
  PROJECT_FILE,
  PROJECT_KEYS,
  readFrom,
  readProject,
  type Base,
  type FileTree,
} from "../../io/index.js";
import {
  fileWarning,
  InputError,
  listed,
  unlessBadInput,
  type Diagnostic,
} from "../../support/index.js";
import {
  chooseProject,
  findSubject,
  namedSubject,
  noSubject,
  projectFilesAbove,
  projectFilesFor,
  startsOf,
  subjectAbove,
  subjectHere,
  type FoundProject,
  type ProjectFile,
  type Search,
} from "./find.js";
import { queryPathsOf, type Governed } from "./governing.js";
import type { Subject } from "./settings.js";

export const PROJECT_CHANGED = "project-file-changed";

/** The two versions of the files, and the way from a path of the change to the base's. */
interface Sides {
  readonly tree: FileTree;
  readonly baseTree: FileTree;
  readonly isTracked: (path: string) => boolean;
  /** Nothing if the file is new, or if there is no telling. */
  readonly earlier: (path: string | undefined) => string | undefined;
}

function sidesOf(base: Base, tree: FileTree): Sides {
  const atTip = commitTree({ root: base.root, commit: base.tip });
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

const isSamePath = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && b !== undefined && resolve(a) === resolve(b);

/** The project files that govern the subject at the base, wherever the change has moved either. */
function projectFilesAtBase(
  own: FoundProject,
  subject: Subject | undefined,
  search: Search,
  { baseTree, earlier }: Sides,
): ProjectFile[] {
  const file = earlier(own.file);
  const schema = earlier(subject?.file);
  if (search.project !== undefined && file !== undefined)
    return [{ file, source: readFrom(baseTree, file) }];
  const foldersOf = (...files: (string | undefined)[]): string[] =>
    files.flatMap((one) => (one === undefined ? [] : dirname(one)));
  const isNamedByProject = !search.subject && namedSubject(own) !== undefined;
  const moved = isNamedByProject ? !isSamePath(file, own.file) && (file ?? schema) : schema;
  const first = moved && !isSamePath(schema, subject?.file) ? foldersOf(moved) : [];
  return projectFilesAbove(baseTree, [...first, ...startsOf(search), ...foldersOf(file, schema)]);
}

/** The change's schema is planned against the base's, wherever each is. */
function pairSubjects(
  own: FoundProject,
  project: FoundProject,
  search: Search,
  { tree, baseTree, earlier }: Sides,
): Pick<Governed, "subject" | "earlierFile"> {
  let now = subjectHere(own, tree, search);
  let before = subjectHere(project, baseTree, search);
  if (!now && !before) {
    now = subjectAbove(own, tree, search.folder);
    before = subjectAbove(project, baseTree, search.folder);
  }
  const subject = now ?? before;
  if (!subject) throw noSubject(tree);
  if (!before || isSamePath(subject.file, before.file)) {
    const file = earlier(subject.file);
    return { subject, earlierFile: isSamePath(file, subject.file) ? undefined : file };
  }
  if ((subject.config === undefined) === (before.config === undefined))
    return { subject, earlierFile: before.file };
  if (hasPath(tree, before.file)) return { subject: before };
  throw new InputError(
    `The base plans ${before.file}, and this change ${subject.file}, so the two cannot be paired. Name one with --schema or --config.`,
  );
}

/** Nothing unless the project file and its schema have moved to another folder together. */
function folderMove(
  own: FoundProject,
  project: FoundProject,
  { subject, earlierFile }: Pick<Governed, "subject" | "earlierFile">,
): ((path: string) => string) | undefined {
  if (own.file === undefined || project.file === undefined || earlierFile === undefined)
    return undefined;
  const from = dirname(project.file);
  const to = dirname(own.file);
  if (relative(from, earlierFile) !== relative(to, subject.file)) return undefined;
  return (path) => (relative(from, path).startsWith("..") ? path : join(to, relative(from, path)));
}

function changeWarnings(own: FoundProject, atBase: FoundProject): Diagnostic[] {
  const changed = PROJECT_KEYS.filter((key) => !isDeepStrictEqual(own[key], atBase[key]));
  const message = `This file differs from the base in ${listed(changed)}. Until this change is merged, it is checked with the base's settings.`;
  return changed.length > 0
    ? [fileWarning(PROJECT_CHANGED, own.file ?? atBase.file ?? PROJECT_FILE, message)]
    : [];
}

const WAY_OUT = "A change passes if it fixes that file and leaves the schema as it is.";

async function ownProject(
  files: readonly ProjectFile[],
  search: Search,
  sides: Sides,
): Promise<FoundProject> {
  try {
    return await chooseProject(files, search);
  } catch (thrown) {
    const isInBase = ({ file, source }: ProjectFile): boolean =>
      sides.isTracked(file) && sides.baseTree.read(file)?.text === source.text;
    if (!(thrown instanceof InputError) || !files.every(isInBase)) throw thrown;
    const { location, diagnosticCode: code } = thrown;
    throw new InputError(`${thrown.message} The base has this error too. ${WAY_OUT}`, {
      location,
      code,
    });
  }
}

/** The base's gate is unknown, so the strictest stands in for it. The change's environments are not trusted. */
function withInvalidBase(
  own: FoundProject,
  fault: InputError,
): Pick<Governed, "project" | "warnings"> {
  const message = `The base's project file is invalid, so its gate is unknown, and any change to the schema fails the check. ${WAY_OUT} The error is in ${fault.message}`;
  return {
    project: { ...own, fail_on: ["any"], rules: undefined, environments: undefined },
    warnings: [fileWarning(PROJECT_CHANGED, own.file ?? PROJECT_FILE, message)],
  };
}

export async function governedByBase(
  base: Base,
  tree: FileTree,
  search: Search,
): Promise<Governed> {
  const sides = sidesOf(base, tree);
  const candidates = projectFilesFor(tree, search);
  const own = await ownProject(candidates, search, sides);
  const files = projectFilesAtBase(own, findSubject(own, tree, search), search, sides);
  const found = await chooseProject(files, search).catch((thrown: unknown) => {
    if (thrown instanceof InputError) return thrown;
    throw thrown;
  });
  const isUnknown = found instanceof InputError;
  const paired = pairSubjects(own, isUnknown ? {} : found, search, sides);
  const governed = { own, candidates, ...paired, queries: queryPathsOf(own.queries) };
  if (isUnknown) return { ...governed, ...withInvalidBase(own, found), isBaseInvalid: true };
  // Where the base has no project file, the one that --project names can only add a gate.
  if (search.project !== undefined && found.file === undefined)
    return { ...governed, project: { ...own, environments: undefined }, warnings: [] };

  const move = folderMove(own, found, paired);
  const earlier = found.queries?.flatMap((path) => [path, move?.(path) ?? path]) ?? [];
  const asIfMoved = move && found.source && (await readProject(found.source, own.file ?? ""));
  return {
    ...governed,
    // What git tracks is read from the base, at its old place. A graph has moved with its folder.
    project: {
      ...found,
      relocate: move && ((path) => (hasPath(sides.baseTree, path) ? path : move(path))),
    },
    queries: { ...governed.queries, earlier, takesDefaults: !own.queries || !found.queries },
    warnings: changeWarnings(own, asIfMoved ?? found),
  };
}
