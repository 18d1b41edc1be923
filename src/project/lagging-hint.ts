// A rename hint gives only one earlier name. A graph that never had that name must first be migrated to a
// snapshot that has it.
import type { Release } from "../engine/index.js";
import {
  hasPath,
  migrationsPath,
  readSource,
  recentVersions,
  snapshotFolder,
  snapshotsIn,
} from "../io/index.js";
import type { Source } from "../support/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { changesBetween } from "./newer-ref.js";
import type { Settings } from "./settings/settings.js";

const MOST_VERSIONS = 50;

function commitWith(snapshot: Source, path: string): string {
  const version = recentVersions(path, MOST_VERSIONS).find(
    ({ source }) => source.text === snapshot.text,
  );
  return version
    ? `commit ${version.commit.slice(0, 12)}`
    : `the commit whose schema is ${snapshot.name}`;
}

/** Returns a sentence that names the snapshot to apply first, or undefined if no snapshot helps. */
export function snapshotToApplyFirst(
  { path, accepted, tree }: GraphInput,
  proposed: Source,
  release: Release,
  { environment, snapshots }: Settings,
): string | undefined {
  const leadsOn = (snapshot: Source): boolean => {
    const changes = changesBetween(accepted.source, snapshot, release);
    return (
      changes !== undefined &&
      (changes.some(({ rule }) => rule.endsWith("-renamed")) ||
        changesBetween(snapshot, proposed, release) !== undefined)
    );
  };
  const bridge = snapshotsIn(snapshotFolder(path, snapshots)).findLast((snapshot) =>
    leadsOn(readSource(snapshot.path)),
  );
  if (!bridge) return undefined;
  // A snapshot has no migrations file beside it, so applying one would skip the saved steps.
  const way = hasPath(tree, migrationsPath(path))
    ? `first deploy ${commitWith(readSource(bridge.path), path)}, so that its saved data steps run too`
    : `apply ${bridge.path} to it first`;
  return `${environment ?? "The graph"} is too far behind for this hint: ${way}.`;
}
