// A hint names one earlier name, so a graph that is several renames behind must go through a snapshot.
import type { Release } from "../engine/index.js";
import { hasPath, migrationsPath, readSource, snapshotFolder, snapshotsIn } from "../io/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { changesBetween } from "./newer-ref.js";
import type { Settings } from "./settings/settings.js";

/** A sentence that names the snapshot to apply first. Nothing if there is none. */
export function snapshotToApplyFirst(
  { path, accepted, tree }: GraphInput,
  release: Release,
  { environment, snapshots }: Settings,
): string | undefined {
  const bridge = snapshotsIn(snapshotFolder(path, snapshots)).findLast((snapshot) =>
    changesBetween(accepted.source, readSource(snapshot.path), release)?.some(({ rule }) =>
      rule.endsWith("-renamed"),
    ),
  );
  if (!bridge) return undefined;
  // A snapshot has no migrations file beside it, so applying one would skip the saved steps.
  const way = hasPath(tree, migrationsPath(path))
    ? `first deploy the commit whose schema is ${bridge.path}, so that its saved data steps run too`
    : `apply ${bridge.path} to it first`;
  return `${environment ?? "The graph"} is behind by more than one rename: ${way}.`;
}
