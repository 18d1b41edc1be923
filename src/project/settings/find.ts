// Finds the project file, and the schema to use when no flag or setting names a schema.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import {
  PROJECT_FILE,
  PROJECT_FILES,
  readFrom,
  readProject,
  topOfRepository,
  type FileTree,
  type Project,
} from "../../io/index.js";
import { listed, UsageError, type Source } from "../../support/index.js";
import type { Flags } from "./flags.js";
import { CLUSTER_FILE, clusterPath, type Subject } from "./settings.js";

/** Where a command looks for its project file and its schema. */
export interface Search {
  /** The current folder, or where a merge would move it. */
  readonly folder: string;
  /** The schema or the cluster that the flags name. */
  readonly subject?: Subject;
  readonly project?: string;
  readonly environment?: string;
}

export interface ProjectFile {
  readonly file: string;
  readonly source: Source;
  /** The nearest project file in a folder above this one's. */
  readonly outer: () => ProjectFile | undefined;
}

export interface FoundProject extends Project, Partial<Omit<ProjectFile, "outer">> {
  /**
   * Maps a path to its new place. It is set if the project file comes from the base and its folder has
   * moved.
   */
  readonly relocate?: (path: string) => string;
}

export function namedSubject({
  schema,
  config,
}: Pick<Project, "schema" | "config">): Subject | undefined {
  if (config !== undefined) return { file: clusterPath(config), config };
  return schema === undefined ? undefined : { file: schema };
}

export type SearchFlags = Pick<Flags, "schema" | "config" | "project" | "env">;

/** `follow` gives the place that a path has in the tree that is searched. */
export function searchFor(flags: SearchFlags, follow = (path: string): string => path): Search {
  const [schema, config, project] = [flags.schema, flags.config, flags.project].map(
    (path) => path && follow(path),
  );
  return {
    folder: follow("."),
    subject: namedSubject({ schema, config }),
    project,
    environment: flags.env,
  };
}

/** Returns a path from which to find the repository that the command works on. */
export const anchorOf = (flags: SearchFlags): string =>
  namedSubject(flags)?.file ?? (topOfRepository(".") ? undefined : flags.project) ?? PROJECT_FILE;

/** Lists the folder and its parents up to the top of the repository, relative to the current folder. */
function foldersUp(start: string): string[] {
  const top = topOfRepository(start);
  const folders = [resolve(start)];
  for (let folder = resolve(start); folder !== top && folder !== dirname(folder);)
    folders.push((folder = dirname(folder)));
  return folders.map((folder) => relative(".", folder) || ".");
}

/** Where a folder really is, if a link leads to it. */
function realFolder(folder: string): string[] {
  const real = existsSync(folder) ? realpathSync.native(folder) : undefined;
  return real === undefined || real === resolve(folder) || !topOfRepository(real)
    ? []
    : [relative(".", real)];
}

export const startsOf = ({ subject, folder }: Search): string[] =>
  subject ? [dirname(subject.file), ...realFolder(dirname(subject.file)), folder] : [folder];

export function projectFileIn(
  tree: FileTree,
  file: string,
  source = readFrom(tree, file),
): ProjectFile {
  const outer = (): ProjectFile | undefined =>
    projectFilesAbove(tree, foldersUp(dirname(file)).slice(1, 2))[0];
  return { file, source, outer };
}

/** The nearest project file at or above each of these folders. */
export function projectFilesAbove(tree: FileTree, starts: readonly string[]): ProjectFile[] {
  const found = new Map<string, Source>();
  for (const start of starts)
    for (const file of foldersUp(start).flatMap((one) =>
      PROJECT_FILES.map((name) => join(one, name)),
    )) {
      const source = found.get(file) ?? tree.read(file);
      if (!source) continue;
      found.set(file, source);
      break;
    }
  return Array.from(found, ([file, source]) => projectFileIn(tree, file, source));
}

export const projectFilesFor = (tree: FileTree, search: Search): ProjectFile[] =>
  search.project === undefined
    ? projectFilesAbove(tree, startsOf(search))
    : [projectFileIn(tree, search.project)];

/**
 * Returns the project with a combined gate, which fails on everything that either project's gate fails on.
 */
export function withGateOf<T extends Project>(project: T, other: Project): T {
  const rules = [project, other].flatMap((one) => Object.entries(one.rules ?? {}));
  const isKept = ([name, policy]: (typeof rules)[number]): boolean =>
    policy === "block" ||
    rules.filter((rule) => rule[0] === name && rule[1] === "allow").length === 2;
  const conditions = [...new Set([...(project.fail_on ?? []), ...(other.fail_on ?? [])])];
  return { ...project, fail_on: conditions, rules: Object.fromEntries(rules.filter(isKept)) };
}

/** A file that sets no conditions must not switch off the gate of the project around it. */
async function readWithOuterGate({ file, source, outer }: ProjectFile): Promise<FoundProject> {
  const project = { ...(await readProject(source, file)), file, source };
  const around = project.fail_on === undefined ? outer() : undefined;
  const { fail_on, rules } = around ? await readWithOuterGate(around) : project;
  return { ...project, fail_on, rules: rules ? { ...rules, ...project.rules } : project.rules };
}

/**
 * Reads the first project file. If only a later file has the environment that the command names, that file
 * is used instead, and the gates of both files apply.
 */
export async function chooseProject(
  files: readonly ProjectFile[],
  { environment }: Search,
): Promise<FoundProject> {
  let first: FoundProject | undefined;
  for (const file of files) {
    const project = await readWithOuterGate(file);
    if (environment === undefined || project.environments?.has(environment))
      return (first?.fail_on ?? first?.rules) ? withGateOf(project, first) : project;
    first ??= project;
  }
  return first ?? {};
}

/** Lists the schema files in a folder, except snapshots, because a snapshot is never the proposed schema. */
export const schemasIn = (tree: FileTree, folder: string): string[] =>
  (tree.list(folder) ?? []).filter((name) => /^(?!\.|\d{4,9}\.pg$).+\.pg$/.test(name));

function subjectInFolder(tree: FileTree, folder: string): Subject | undefined {
  if (tree.list(folder)?.includes(CLUSTER_FILE)) return namedSubject({ config: folder });
  const names = schemasIn(tree, folder);
  const name = names.length === 1 ? names[0] : names.find((one) => one === "schema.pg");
  return name === undefined ? undefined : { file: join(folder, name) };
}

/**
 * If the current folder has no schema, searches its parents, up to the folder of the project file or else
 * the top of the repository.
 */
export function subjectAbove(
  { file }: FoundProject,
  tree: FileTree,
  folder: string,
): Subject | undefined {
  if (schemasIn(tree, folder).length > 0) return undefined;
  const folders = foldersUp(folder);
  const last = file === undefined ? topOfRepository(folder) : resolve(dirname(file));
  const reach = folders.findIndex((one) => resolve(one) === last);
  // A file that --project names need not be above the current folder.
  const searched = reach < 0 && file !== undefined ? [dirname(file)] : folders.slice(1, reach + 1);
  return searched.map((one) => subjectInFolder(tree, one)).find(Boolean);
}

/** What the flags or the project file name, or else the schema in the current folder. */
export const subjectHere = (
  project: FoundProject,
  tree: FileTree,
  search: Search,
): Subject | undefined =>
  search.subject ??
  namedSubject(project) ??
  (search.project === undefined ? undefined : subjectInFolder(tree, dirname(search.project))) ??
  subjectInFolder(tree, search.folder);

export const findSubject = (
  project: FoundProject,
  tree: FileTree,
  search: Search,
): Subject | undefined =>
  subjectHere(project, tree, search) ?? subjectAbove(project, tree, search.folder);

export function noSubject(tree: FileTree): UsageError {
  const names = schemasIn(tree, ".");
  return new UsageError(
    `${names.length > 0 ? `This folder has ${listed(names)}` : "This folder has no .pg file or cluster.yaml"}. Name the proposed schema with --schema, or a cluster's folder with --config.`,
  );
}
