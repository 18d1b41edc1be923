// Warns when a command has picked the schema by itself, and another schema file has changed.
import { dirname, join } from "node:path";
import {
  commitTree,
  newestSnapshot,
  snapshotFolder,
  textIn,
  tipOf,
  WORKING_TREE,
} from "../../io/index.js";
import { unlessBadInput, type Diagnostic } from "../../support/index.js";
import { schemasIn } from "../settings/find.js";
import { isSamePath, notPlannedWarning } from "../settings/pairing.js";
import type { Settings } from "../settings/settings.js";

export function unplannedWarnings({
  subject,
  earlierFile,
  knownSchemas,
  source,
  request,
  tree,
  snapshots,
}: Settings): Diagnostic[] {
  if (!knownSchemas || subject.config !== undefined) return [];
  const base = request?.base ?? (source.kind === "git" ? source.base : undefined);
  const isMerged = request !== undefined || (source.kind === "git" && source.merge !== undefined);
  const earlier = base && commitTree(isMerged ? tipOf(base) : base);

  function hasChanged(path: string): boolean {
    const text = textIn(tree, path);
    // A link to the schema, or a copy of it, holds nothing that is not planned.
    if (text !== undefined && text === textIn(tree, subject.file)) return false;
    if (earlier) return text !== textIn(earlier, path);
    const snapshot = source.kind === "snapshots" && newestSnapshot(snapshotFolder(path, snapshots));
    return snapshot ? text !== textIn(WORKING_TREE, snapshot.path) : false;
  }

  const folder = dirname(subject.file);
  const used = [
    subject.file,
    // Only the base's version of the earlier file is planned, so that file is still checked if it exists.
    earlierFile !== undefined && textIn(tree, earlierFile) === undefined ? earlierFile : [],
    source.kind === "file" ? source.path : [],
    knownSchemas,
  ].flat();
  const names = [tree, earlier ?? tree].flatMap(
    (one) => unlessBadInput(() => schemasIn(one, folder)) ?? [],
  );
  return [...new Set(names)]
    .map((name) => join(folder, name))
    .filter((path) => !used.some((one) => isSamePath(one, path)) && hasChanged(path))
    .map((path) => notPlannedWarning(path, subject));
}
