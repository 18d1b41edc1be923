// Reads an accepted schema from a file: either the file that the user names, or the newest snapshot.
import { existsSync, realpathSync } from "node:fs";
import {
  commitTree,
  filesAt,
  hasPath,
  isSameFile,
  isUnmodified,
  newestSnapshot,
  pathInTree,
  plainText,
  readFileOrPipe,
  readFrom,
  readStandardInput,
  resolveRef,
  snapshotFolder,
  textIn,
  tipOf,
  WORKING_TREE,
  type FileTree,
} from "../../io/index.js";
import {
  commandLine,
  fileWarning,
  flag,
  hasConflictMarks,
  InputError,
  unlessBadInput,
  type Diagnostic,
  type Source,
} from "../../support/index.js";
import type { Settings } from "../settings/settings.js";
import { acceptedFrom, NoAcceptedSchema, type Accepted } from "./accepted.js";

/**
 * Returns the tree from which to read a record of what is deployed. In a pull request that is the base, if
 * the base has the record, because editing a record does not deploy anything.
 */
export function historyTree({ request }: Settings, path: string): FileTree {
  if (!request || pathInTree(request.base.root, path) === undefined) return WORKING_TREE;
  const tree = filesAt(tipOf(request.base));
  return unlessBadInput(() => hasPath(tree, path)) ? tree : WORKING_TREE;
}

const FROM_BASE =
  "In a pull request, this file is read from the base branch. To check the pull request that fixes it, put the deployed schema in a new file, and name the new file with --accepted.";

function recordWarnings(atBase: Source, own: string | undefined, { tree }: Settings): Diagnostic[] {
  const message = `This change edits the record of what is deployed, but the check uses ${atBase.name} from the base branch. Undo that edit, or the commands printed here will not find the same changes. Update the record after you deploy.`;
  const isEdited = own !== undefined && textIn(tree, own) !== plainText(atBase);
  return isEdited ? [fileWarning("record-edited", own, message)] : [];
}

/** Returns the base's version of the file, unless the base lacks it or a step of the job has replaced it. */
function committedAtBase(file: string, settings: Settings): Source | undefined {
  const tree = historyTree(settings, file);
  if (!settings.request || tree === WORKING_TREE) return undefined;
  const { root } = settings.request.base;
  const checkout = commitTree({ root, commit: resolveRef(root, "HEAD") });
  const real = existsSync(file) ? pathInTree(root, realpathSync.native(file)) : undefined;
  const isReplaced = checkout.read(file)
    ? real === undefined || !isUnmodified(root, real)
    : real !== undefined;
  return isReplaced ? undefined : tree.read(file);
}

/** `path` is the path of the proposed schema. */
export async function acceptedFromFile(
  file: string,
  path: string,
  settings: Settings,
): Promise<Accepted> {
  if (file === "-") return acceptedFrom(await readStandardInput());
  const atBase = committedAtBase(file, settings);
  if (atBase)
    return {
      ...acceptedFrom(atBase),
      remedy: FROM_BASE,
      warnings: recordWarnings(atBase, file, settings),
    };
  if (
    settings.policy.failOn.length > 0 &&
    settings.request?.base.head === undefined &&
    isSameFile(file, path)
  )
    throw new InputError(
      `${file} is the proposed schema itself, so the check would never find a change. Name a file that holds the deployed schema.`,
    );
  return acceptedFrom(readFileOrPipe(file));
}

/** `path` is the schema file whose history is wanted. */
export function acceptedFromSnapshot(path: string, settings: Settings): Accepted {
  const {
    program,
    snapshots,
    subject: { config },
  } = settings;
  const folder = snapshotFolder(path, snapshots);
  const subject = config === undefined ? ["--schema", path] : ["--config", config];
  const words = [program, "schema", "accept", ...subject, ...flag("--snapshots", snapshots)];
  const record = `Record the deployed schema with "${commandLine({ words })}" and its source: --target, --server, --git or --accepted.`;
  const tree = historyTree(settings, folder);
  const newest = newestSnapshot(folder, tree);
  // A mistyped schema has no snapshots either, and the user should hear of the typo.
  if (!newest && config === undefined) readFrom(settings.tree, settings.subject.file);
  if (!newest)
    throw new NoAcceptedSchema(
      `There is no snapshot in ${folder}. ${record} Or pass one of those options to this command.`,
    );
  const source = readFrom(tree, newest.path);
  const remedy = `Do not merge snapshots: keep the complete file from one side, with "git checkout --ours" or "--theirs". ${tree === WORKING_TREE ? record : FROM_BASE}`;
  if (hasConflictMarks(source.text))
    throw new InputError(`${newest.path} holds a merge conflict. ${remedy}`);
  const own =
    tree === WORKING_TREE ? undefined : unlessBadInput(() => newestSnapshot(folder, settings.tree));
  return { ...acceptedFrom(source), remedy, warnings: recordWarnings(source, own?.path, settings) };
}
