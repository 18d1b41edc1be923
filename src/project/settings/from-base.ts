// A request cannot loosen its own gate: what is checked is read from the branch that it goes into.
import { normalize } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  commitTree,
  PROJECT_FILE,
  PROJECT_KEYS,
  type FileTree,
  type Revision,
} from "../../io/index.js";
import { fileWarning, InputError, listed, type Diagnostic } from "../../support/index.js";
import { clusterPath } from "../inputs/schema-files.js";
import { defaultSubject, findProject, type FoundProject, type Subject } from "./find.js";

export const PROJECT_CHANGED = "project-file-changed";

export interface Governed {
  readonly project: FoundProject;
  readonly subject: Subject | undefined;
  readonly earlierSubject?: string;
  readonly warnings: readonly Diagnostic[];
}

const fileOfSubject = ({ schema, config }: Subject): string =>
  normalize(schema ?? clusterPath(config ?? "."));

const hasPath = (tree: FileTree, path: string): boolean =>
  (tree.list(path) ?? tree.read(path)) !== undefined;

/** The request's schema is planned against the base's, wherever each is. */
function followSubject(
  own: Subject | undefined,
  earlier: Subject | undefined,
  tree: FileTree,
): Pick<Governed, "subject" | "earlierSubject"> {
  if (!own || !earlier || fileOfSubject(own) === fileOfSubject(earlier))
    return { subject: own ?? earlier };
  if ((own.config === undefined) === (earlier.config === undefined))
    return { subject: own, earlierSubject: fileOfSubject(earlier) };
  if (hasPath(tree, fileOfSubject(earlier))) return { subject: earlier };
  throw new InputError(
    `The base plans ${fileOfSubject(earlier)}, and this change ${fileOfSubject(own)}, so the two cannot be paired. Name one with --schema or --config.`,
  );
}

export async function governedByBase(
  own: FoundProject,
  tree: FileTree,
  base: Revision,
  hasSubject: boolean,
): Promise<Governed> {
  const baseTree = commitTree(base);
  const project = await findProject(baseTree);
  const changed = PROJECT_KEYS.filter((key) => !isDeepStrictEqual(own[key], project[key]));
  const message = `This differs from the base in ${listed(changed)}. What is checked goes by the base's settings until this is merged.`;
  const hasMoved = project.queries?.some((path) => !hasPath(tree, path));
  return {
    project: { ...project, queries: hasMoved ? (own.queries ?? project.queries) : project.queries },
    ...(hasSubject
      ? { subject: undefined }
      : followSubject(defaultSubject(own, tree), defaultSubject(project, baseTree), tree)),
    warnings:
      changed.length > 0
        ? [fileWarning(PROJECT_CHANGED, own.file ?? project.file ?? PROJECT_FILE, message)]
        : [],
  };
}
