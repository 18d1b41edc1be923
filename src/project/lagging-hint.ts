// A hint names one earlier name, so a graph that is several renames behind must go through a snapshot.
import type { Release } from "../engine/index.js";
import { readSource, snapshotFolder, snapshotsIn } from "../io/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { changesBetween } from "./newer-ref.js";
import type { Settings } from "./settings/settings.js";

/** A sentence that names the snapshot to apply first. Nothing if there is none. */
export function snapshotToApplyFirst(
  { path, accepted }: GraphInput,
  release: Release,
  { environment, snapshots }: Settings,
): string | undefined {
  const bridge = snapshotsIn(snapshotFolder(path, snapshots)).findLast((snapshot) =>
    changesBetween(accepted.source, readSource(snapshot.path), release)?.some(({ rule }) =>
      rule.endsWith("-renamed"),
    ),
  );
  return (
    bridge &&
    `${environment ?? "The graph"} is behind by more than one rename: apply ${bridge.path} to it first.`
  );
}
