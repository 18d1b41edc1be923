// Reads the settings from the tip of the branch that a change goes into, so that the change cannot loosen
// its own gate.
import { dirname, join, relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  hasPath,
  PROJECT_FILE,
  PROJECT_KEYS,
  readProject,
  type Base,
  type FileTree,
} from "../../io/index.js";
import { fileWarning, InputError, listed, type Diagnostic } from "../../support/index.js";
import {
  chooseProject,
  findSubject,
  namedSubject,
  projectFileIn,
  projectFilesAbove,
  projectFilesFor,
  startsOf,
  subjectHere,
  withGateOf,
  type FoundProject,
  type ProjectFile,
  type Search,
} from "./find.js";
import { queryPathsOf, type Governed } from "./governing.js";
import { isSamePath, pairSubjects, versionsOf, type Versions } from "./pairing.js";
import type { Subject } from "./settings.js";

export const PROJECT_CHANGED = "project-file-changed";

/**
 * Finds the project file that applies to the subject at the base, even if the change has moved either file.
 */
async function projectAtBase(
  own: FoundProject,
  subject: Subject | undefined,
  search: Search,
  { baseTree, earlier }: Versions,
): Promise<FoundProject> {
  const file = earlier(own.file);
  const schema = earlier(subject?.file);
  if (search.project !== undefined && file !== undefined)
    return chooseProject([projectFileIn(baseTree, file)], search);
  const foldersOf = (...files: (string | undefined)[]): string[] =>
    files.flatMap((one) => (one === undefined ? [] : dirname(one)));
  const above = (starts: string[]): Promise<FoundProject> =>
    chooseProject(projectFilesAbove(baseTree, starts), search);
  const here = await above([...startsOf(search), ...foldersOf(file, schema)]);
  const isNamedByProject = !search.subject && namedSubject(own) !== undefined;
  const moved = isNamedByProject ? !isSamePath(file, own.file) && (file ?? schema) : schema;
  if (!moved || isSamePath(schema, subject?.file)) return here;
  const origin = await above([...foldersOf(moved), ...startsOf(search)]);
  // A file that is moved over the schema here must not bring a weaker gate along.
  const replaced = !search.subject && subjectHere(here, baseTree, search);
  return replaced && origin.file !== here.file ? withGateOf(origin, here) : origin;
}

/**
 * If the project file and its schema have moved to another folder together, returns a function that maps
 * old paths to new paths.
 */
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
  const message = `This file differs from the base in ${listed(changed)}. Until this change is merged, the check uses the base's settings.`;
  return changed.length > 0
    ? [fileWarning(PROJECT_CHANGED, own.file ?? atBase.file ?? PROJECT_FILE, message)]
    : [];
}

const WAY_OUT = "A change passes if it fixes that file and leaves the schema as it is.";

async function ownProject(
  files: readonly ProjectFile[],
  search: Search,
  versions: Versions,
): Promise<FoundProject> {
  try {
    return await chooseProject(files, search);
  } catch (thrown) {
    const isInBase = ({ file, source }: ProjectFile): boolean =>
      versions.isTracked(file) && versions.baseTree.read(file)?.text === source.text;
    if (!(thrown instanceof InputError) || !files.every(isInBase)) throw thrown;
    const { location, diagnosticCode: code } = thrown;
    throw new InputError(`${thrown.message} The base has this error too. ${WAY_OUT}`, {
      location,
      code,
    });
  }
}

/**
 * When the base's project file is invalid, its gate is unknown, so every change to the schema fails the
 * check. The environments in the change's own project file are not trusted.
 */
function withInvalidBase(
  own: FoundProject,
  fault: InputError,
): Pick<Governed, "project" | "warnings"> {
  const message = `The base's project file is invalid, so its gate is unknown, and any change to the schema fails the check, as with --fail-on any. ${WAY_OUT} The error is in ${fault.message}`;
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
  const versions = versionsOf(base, tree);
  const candidates = projectFilesFor(tree, search);
  const own = await ownProject(candidates, search, versions);
  const subject = findSubject(own, tree, search);
  const found = await projectAtBase(own, subject, search, versions).catch((thrown: unknown) => {
    if (thrown instanceof InputError) return thrown;
    throw thrown;
  });
  const shared = { own, candidates, queries: queryPathsOf(own.queries) };
  if (found instanceof InputError) {
    const likely = subject && hasPath(versions.baseTree, subject.file) ? own : {};
    return {
      ...shared,
      ...pairSubjects(own, likely, search, versions),
      ...withInvalidBase(own, found),
      isBaseInvalid: true,
    };
  }
  const paired = pairSubjects(own, found, search, versions);
  const governed = { ...shared, ...paired };
  // If the base has no project file, the file that --project names can only add a gate.
  if (search.project !== undefined && found.file === undefined)
    return { ...governed, project: withGateOf<FoundProject>({ file: own.file }, own) };

  const move = folderMove(own, found, paired);
  const optional = found.queries?.flatMap((path) => [path, move?.(path) ?? path]) ?? [];
  const asIfMoved = move && found.source && (await readProject(found.source, own.file ?? ""));
  return {
    ...governed,
    // A file that git tracks is read from the base, at its old path. A graph is not tracked, so it has
    // moved with its folder.
    project: {
      ...found,
      relocate: move && ((path) => (hasPath(versions.baseTree, path) ? path : move(path))),
    },
    queries: { ...governed.queries, optional, takesDefaults: !own.queries || !found.queries },
    warnings: [
      ...changeWarnings(own, {
        ...(asIfMoved ?? found),
        fail_on: found.fail_on,
        rules: found.rules,
      }),
      ...paired.warnings,
    ],
  };
}
