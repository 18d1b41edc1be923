// An environment that holds an older snapshot either lags behind another, or was rolled back.
import type { Release } from "../engine/index.js";
import {
  encode,
  readBytes,
  readSource,
  snapshotFolder,
  snapshotsIn,
  WORKING_TREE,
  type Snapshot,
} from "../io/index.js";
import { discardsData, type Change } from "../plan/index.js";
import { InputError, type Source } from "../support/index.js";
import { inEnvironments } from "./environments.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { engineFor } from "./inputs/release.js";
import type { Listener } from "./listener.js";
import { changesBetween } from "./newer-ref.js";
import { namesSource, type Settings } from "./settings/settings.js";

/**
 * Whether the schema file equals the older schema again, or restores something that the newest snapshot
 * dropped.
 */
function isReverted(
  older: Source,
  newest: Source,
  file: Source | undefined,
  release: Release,
): boolean {
  const ahead = file && changesBetween(older, file, release);
  const made = changesBetween(older, newest, release);
  if (ahead?.length === 0) return true;
  const isBack = (change: Change): boolean =>
    discardsData(change) &&
    !ahead?.some((one) => discardsData(one) && `${change.entity}.`.startsWith(`${one.entity}.`));
  return ahead !== undefined && (made?.some(isBack) ?? false);
}

/**
 * Returns the older snapshot that this environment has, if another environment still has the newest
 * snapshot. Otherwise returns undefined, and this environment's schema becomes the newest snapshot.
 */
export async function snapshotLaggedAt(
  { id, path, accepted }: Pick<GraphInput, "id" | "path" | "accepted">,
  settings: Settings,
  { warn }: Listener,
): Promise<Snapshot | undefined> {
  const { environment, environments } = settings;
  if (environment === undefined || !namesSource(settings)) return undefined;
  const snapshots = snapshotsIn(snapshotFolder(path, settings.snapshots));
  const bytes = encode(accepted.source);
  const held = snapshots.findLast((snapshot) => readBytes(snapshot.path).equals(bytes));
  const newest = snapshots.at(-1);
  if (!held || !newest || held === newest) return undefined;

  const { release } = engineFor(accepted, settings).engine;
  const isSame = (one: Source, other: Source): boolean =>
    one.text === other.text || changesBetween(one, other, release)?.length === 0;
  const latest = readSource(newest.path);
  if (isReverted(accepted.source, latest, WORKING_TREE.read(path), release)) return undefined;
  try {
    const others = await inEnvironments(
      [...environments].filter(([name]) => name !== environment),
      id,
      async (other) => (namesSource(other) ? loadInputs(other) : []),
    );
    return others.some((other) => isSame(other.accepted.source, latest)) ? held : undefined;
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    warn(
      `${newest.path} stays the newest snapshot, because another environment may still have that schema. If ${environment} was rolled back, run this command again once every environment can be read. ${thrown.message}`,
    );
    return held;
  }
}
