// Explains a rename hint whose old name the graph does not have. Either the graph has had that rename already,
// or it must first be migrated to a snapshot that has the old name.
import type { Release } from "../engine/index.js";
import {
  hasPath,
  migrationsPath,
  readSource,
  recentVersions,
  snapshotFolder,
  snapshotsIn,
} from "../io/index.js";
import { compile } from "../language/index.js";
import { carriedHints, deployedName, nextCommand, type Engine } from "../plan/index.js";
import { commandLine, quote, type Source } from "../support/index.js";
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
function snapshotToApplyFirst(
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
  const all = snapshotsIn(snapshotFolder(path, snapshots));
  // To apply a snapshot from before the graph's own would drop what the graph has gained since.
  const own = all.findLastIndex(
    (snapshot) => changesBetween(accepted.source, readSource(snapshot.path), release)?.length === 0,
  );
  const bridge = all.slice(own + 1).findLast((snapshot) => leadsOn(readSource(snapshot.path)));
  if (!bridge) return undefined;
  // A snapshot has no migrations file beside it, so applying one would skip the saved steps.
  const way = hasPath(tree, migrationsPath(path))
    ? `first deploy ${commitWith(readSource(bridge.path), path)}, so that its saved data steps run too`
    : `apply ${bridge.path} to it first`;
  return `${environment ?? "The graph"} is too far behind for this hint: ${way}.`;
}

function secondRenameAdvice(
  { accepted, routeArguments }: GraphInput,
  proposed: Source,
  engine: Engine,
): string | undefined {
  const { release } = engine;
  const [carried] = carriedHints(compile(accepted.source, release), compile(proposed, release));
  if (!carried) return undefined;
  const { type, property, deployed } = carried;
  const names = [deployedName(carried), (property ?? type).name];
  const command = commandLine(nextCommand("rename", { routeArguments, engine }, names));
  return `That rename is deployed already, so the name is now ${quote(deployed)}. To rename it again and keep its data, run: ${command}`;
}

export const adviceOnHint = (
  input: GraphInput,
  proposed: Source,
  engine: Engine,
  settings: Settings,
): string | undefined =>
  secondRenameAdvice(input, proposed, engine) ??
  snapshotToApplyFirst(input, proposed, engine.release, settings);
