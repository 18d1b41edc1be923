// Finds the graph or the cluster to migrate, and the engine to do it with.
import { targetOfArguments, type EngineTarget } from "../../engine/index.js";
import { graphFolder, readingOnce } from "../../io/index.js";
import type { ClusterSummary, MigrationSummary } from "../../report/index.js";
import { InputError, PLACEHOLDERS, UsageError } from "../../support/index.js";
import { migrateCluster } from "../cluster/migrate.js";
import { withWarnings, type GraphInput } from "../inputs/graph-input.js";
import { locationOf, routeArgumentsOf } from "../inputs/route-arguments.js";
import { type EngineSource, type Settings } from "../settings/settings.js";
import { unseenWriteWarning } from "../sources/live-graph.js";
import {
  folderOf,
  isLocalRoot,
  PICK_A_GRAPH,
  refuseRegisteredDestination,
  showSchema,
  spelledFor,
  liveGraphOf,
} from "../sources/target.js";
import { graphIdentity, installedEngine, lockPathOf, untriedVersion } from "./engine.js";
import { afterMigration } from "./next.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { protecting, type Protection } from "./protection.js";
import { rehearse } from "./rehearse.js";
import { checkRestoreSource } from "./restore-source.js";
import { rehearseFirst } from "./rehearse-first.js";
import { again, unindexedWarning } from "./remedies.js";
import { runMigration } from "./run.js";
import { addressOf, engineSite } from "./site.js";
import { defaultWorkFolder } from "./work.js";

/** Resolves the target. A registered name may stand for a cluster, and must use the same lock as its path. */
function targetOf(from: EngineSource, settings: Settings): EngineTarget {
  const named = targetOfArguments(from.args);
  if (isLocalRoot(named)) throw new InputError(`${from.name} is not a graph. ${PICK_A_GRAPH}`);
  if (named) return named;
  const { program, release } = installedEngine(settings, false);
  const graph = spelledFor(program, liveGraphOf(from, settings), release);
  const target = graph.target ?? showSchema(program, graph).shown.target;
  if (target) return target;
  throw new InputError(
    `The engine did not say whether ${from.name} is a standalone graph or a cluster, so nothing is migrated. If it is a standalone graph, name it by its path.`,
  );
}

function noGraph(options: MigrateOptions): UsageError {
  const { liveEnvironment } = options.settings;
  const graph =
    liveEnvironment === undefined ? ["--target", PLACEHOLDERS.GRAPH] : ["--env", liveEnvironment];
  const without = ["--env", "--git", "--accepted", "--snapshots", "--yes"];
  return new UsageError("Name the graph to migrate, with --target or --env.", [
    {
      sentence: "For example, to try the migration on a copy:",
      command: again(options, [...graph, "--rehearse"], without),
    },
  ]);
}

async function migrateLocked(
  from: EngineSource,
  target: EngineTarget,
  options: MigrateOptions,
  listener: MigrationListener,
  protection: Protection,
): Promise<MigrationOutcome> {
  const { settings } = options;
  const engine = installedEngine(settings, true);
  const { release, detection } = engine;
  const { name } = from;
  refuseRegisteredDestination(options.to, engine.program, release, settings);
  const address = addressOf(
    { ...spelledFor(engine.program, liveGraphOf(from, settings), release), target },
    release,
  );
  const path = settings.subject.file;
  const unread: GraphInput = {
    path,
    tree: settings.tree,
    accepted: { source: { name, text: "" }, uri: name, detection },
    routeArguments: routeArgumentsOf({ path }, settings, target),
  };
  // This warning must come before the graph is opened, and so cannot wait for the plan.
  listener.diagnose(unseenWriteWarning(address, release));
  const [input = unread] = withWarnings([unread], settings.warnings);
  const identity = graphIdentity(name, target);
  if (!options.abandon) checkRestoreSource({ identity, release }, options, listener.warn);
  const work = options.work ?? defaultWorkFolder(name, identity);
  const version = untriedVersion(detection);
  const untried =
    version === undefined
      ? undefined
      : { version, rehearse: (folder: string) => rehearseFirst(options, version, folder) };
  const site = { ...engineSite(engine, address, options, protection), untried };
  const outcome = await runMigration({ input, site, release, identity, work }, options, listener);
  const isIdle = "summary" in outcome && outcome.summary.outcome === "nothing-to-do";
  if (
    isIdle &&
    protection.lock.wasLeftBehind &&
    outcome.summary.kind === "none" &&
    !options.abandon
  )
    listener.warn(unindexedWarning(input, release));
  return outcome;
}

async function migrateSubject(
  given: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome<MigrationSummary | ClusterSummary>> {
  // What is shown and checked must be what runs, even if a file is saved meanwhile or is a pipe.
  const settings = { ...given.settings, tree: readingOnce(given.settings.tree) };
  const options = { ...given, settings };
  if (options.save && !options.rehearse)
    throw new UsageError(
      "--save needs --rehearse, since only steps that have passed a rehearsal are saved.",
    );
  if (settings.subject.config !== undefined) return migrateCluster(options, listener);
  const from = settings.source;
  const isCluster = locationOf({}, settings).kind === "cluster";
  if (!isCluster && from.kind !== "engine") throw noGraph(options);
  if (options.rehearse || isCluster || from.kind !== "engine") return rehearse(options, listener);
  const target = targetOf(from, settings);
  if (locationOf({}, settings, target).kind === "cluster") return rehearse(options, listener);

  const locked = {
    path: lockPathOf(graphIdentity(from.name, target)),
    name: from.name,
    folders: () => [folderOf(target), options.to && graphFolder(options.to)],
  };
  return protecting(locked, options, listener, (protection) =>
    migrateLocked(from, target, options, listener, protection),
  );
}

export async function migrate(
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome<MigrationSummary | ClusterSummary>> {
  const outcome = await migrateSubject(options, listener);
  if (!("summary" in outcome) || outcome.summary.outcome !== "migrated") return outcome;
  const { summary } = outcome;
  const migrated =
    "graphs" in summary ? !summary.switchOver && summary.graphs[0]?.summary : summary;
  return migrated && !summary.next
    ? { summary: { ...summary, next: afterMigration(migrated, options) } }
    : outcome;
}
