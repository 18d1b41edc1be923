// Works out which files are proposed and which project file applies. Both are needed before the source of
// the accepted schema can be chosen.
import {
  filesAt,
  findBase,
  followToHead,
  followToTip,
  mergeInto,
  repositoryOf,
  WORKING_TREE,
  type Base,
  type FileTree,
  type Merge,
} from "../../io/index.js";
import { addressOfEnvironment } from "./environment.js";
import {
  anchorOf,
  chooseProject,
  projectFilesFor,
  searchFor,
  withGateOf,
  type Search,
} from "./find.js";
import type { CommandTraits, Flags } from "./flags.js";
import { governedByBase } from "./from-base.js";
import { governedByOwn, type Governed } from "./governing.js";
import type { Branch, Request } from "./settings.js";
import { hasSource } from "./source.js";

export interface Context {
  readonly flags: Flags;
  readonly traits: CommandTraits;
  readonly request: Request | undefined;
  /** The branch that the change goes into, if there is one. */
  readonly target: Base | undefined;
  readonly merge: Merge | undefined;
  readonly tree: FileTree;
  readonly branch: Branch | undefined;
  /** Maps a path that the user named to its path in `tree`, where the file may have moved. */
  readonly follow: (path: string) => string;
  readonly search: Search;
  readonly governed: Governed;
}

/** Outside CI, the change goes into the ref of `--git`, or of an environment that is a ref. */
async function targetOf(flags: Flags, traits: CommandTraits): Promise<Base | undefined> {
  let ref = flags.git;
  if (flags.env !== undefined && !hasSource(flags) && !traits.needsDeployed) {
    const search = searchFor(flags);
    const project = await chooseProject(projectFilesFor(WORKING_TREE, search), search);
    ref = addressOfEnvironment(flags.env, project).git;
  }
  return ref === undefined ? undefined : findBase(repositoryOf(anchorOf(flags)), ref);
}

/**
 * Finds the branch's own files. They may not be the checked-out files, because a job can check out the
 * merge.
 */
function branchOf(
  target: Base,
  merge: Merge | undefined,
  request: Request | undefined,
): Branch | undefined {
  const tree =
    request?.branch === undefined ? merge?.branch : filesAt({ ...target, commit: request.branch });
  return (
    tree && { ref: target.ref, tree, hasConflict: (file) => merge?.hasConflict(file) ?? false }
  );
}

export async function contextOf(
  flags: Flags,
  traits: CommandTraits,
  request: Request | undefined,
): Promise<Context> {
  const target = request?.base ?? (await targetOf(flags, traits));
  const files = target?.head ? filesAt({ ...target, commit: target.head }) : WORKING_TREE;
  const merge = target && traits.judgesMerge ? mergeInto(target, files) : undefined;
  const tree = merge?.tree ?? files;
  const follow = (path: string): string =>
    target ? followToHead(target, merge ? followToTip(target, path) : path) : path;
  const search = searchFor(flags, follow);
  // A command that acts on the branch's own files uses the settings of the commit that the branch started
  // from.
  const base = target && (traits.judgesMerge ? target : { ...target, tip: target.commit });
  const found =
    base && !traits.needsDeployed
      ? await governedByBase(base, tree, search)
      : await governedByOwn(tree, search);
  // An environment's ref may be far behind the branch that the change goes into, and lack its gate.
  const isEnvironment = target !== undefined && !request && flags.git === undefined;
  const governed = isEnvironment
    ? { ...found, project: withGateOf(found.project, found.own) }
    : found;
  const branch = target && branchOf(target, merge, request);
  return { flags, traits, request, target, merge, tree, branch, follow, search, governed };
}
