// The engine that a migration runs through, and the lock that keeps two runs off one graph.
import { tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { clusterGraphPath, type Detection, type EngineTarget } from "../../engine/index.js";
import { engineRelease, findEngine, graphFolder, NO_ENGINE, withToken } from "../../io/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { timeoutOf, type Settings } from "../settings/settings.js";
import { folderOf } from "../sources/target.js";
import { realPathOf, type InstalledEngine } from "./site.js";
import { hashOf } from "./work.js";

/**
 * Finds the installed engine. With `mustMatch`, it must be the release that the user named. A cluster's
 * rehearsal does not need that, because the cluster may run a different release.
 */
export function installedEngine(settings: Settings, mustMatch: boolean): InstalledEngine {
  const found = findEngine();
  if (!found) throw new InputError(`A migration runs through the engine, and ${NO_ENGINE}.`);
  const program = withToken(found, settings.access.tokenVariable);
  const named = settings.engine?.release;
  const detection = engineRelease(program, timeoutOf(settings));
  const release = detection?.release ?? named;
  if (!release)
    throw new InputError(
      "The engine does not say which release it is. Name the release with --engine.",
    );
  if (named && named !== release && mustMatch)
    throw new UsageError(
      `The engine is ${detection?.unknown ?? release.name}, so it cannot run a route for ${named.name}. Pass --engine ${release.name}.`,
    );
  return { program, release, detection: detection ?? "failed" };
}

/** The version of an engine that may refuse a step halfway, because the planner does not know it. */
export const untriedVersion = (detection: Detection | "failed"): string | undefined =>
  detection === "failed" ? "(no version)" : (detection.unknown ?? detection.edge);

/** Identifies a graph. Every spelling of its path, and any registered name for it, gives the same result. */
export function graphIdentity(name: string, target?: EngineTarget): string {
  const inCluster =
    target?.graph !== undefined && clusterGraphPath(realPathOf(target.place), target.graph);
  return (target ? folderOf(target) : graphFolder(name)) ?? (inCluster || name.replace(/\/+$/, ""));
}

/** The lock file's path. For a local graph it is beside the graph, where every run finds it. */
export const lockPathOf = (identity: string): string =>
  isAbsolute(identity) && graphFolder(identity) !== undefined
    ? `${identity}.migrating`
    : join(tmpdir(), `omnigraph-${hashOf(identity).slice(0, 16)}.migrating`);
