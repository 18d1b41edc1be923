// Accepted schemas that are files: one that is named, or the newest snapshot.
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

/** Where a record of what is deployed is read. A request that adds or edits one has not deployed it. */
export function historyTree({ request }: Settings, path: string): FileTree {
  if (!request || pathInTree(request.base.root, path) === undefined) return WORKING_TREE;
  const tree = filesAt(tipOf(request.base));
  return unlessBadInput(() => hasPath(tree, path)) ? tree : WORKING_TREE;
}

const FROM_BASE =
  "In a request, this file is read from the base. To check the request that fixes it, put the deployed schema in a new file, and name that with --accepted.";

function recordWarnings(atBase: Source, own: string | undefined, { tree }: Settings): Diagnostic[] {
  const message = `This change edits the record of what is deployed, but the check uses ${atBase.name} as the base has it. A command that is printed here finds the same changes only once you undo that edit. Update the record after the deploy.`;
  const isEdited = own !== undefined && textIn(tree, own) !== plainText(atBase);
  return isEdited ? [fileWarning("record-edited", own, message)] : [];
}

/** Nothing unless the base has the file, and no step of the job has put another in its place. */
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

/** `path` is the proposed schema's. */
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
      `${file} is the proposed schema itself, so the gate could see no change. Name the deployed one.`,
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
  const record = `Record the deployed schema with "${commandLine({ words })}" and its source: --target GRAPH, --server URL, --git REF or --accepted FILE.`;
  const tree = historyTree(settings, folder);
  const newest = newestSnapshot(folder, tree);
  if (!newest)
    throw new NoAcceptedSchema(
      `There is no snapshot in ${folder}. ${record} Or name that source here instead.`,
    );
  const source = readFrom(tree, newest.path);
  const remedy = `Do not merge snapshots: keep one side's file whole, with "git checkout --ours" or "--theirs". ${tree === WORKING_TREE ? record : FROM_BASE}`;
  if (hasConflictMarks(source.text))
    throw new InputError(`${newest.path} holds a merge conflict. ${remedy}`);
  const own =
    tree === WORKING_TREE ? undefined : unlessBadInput(() => newestSnapshot(folder, settings.tree));
  return { ...acceptedFrom(source), remedy, warnings: recordWarnings(source, own?.path, settings) };
}
