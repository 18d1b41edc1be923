// Finds and inspects the cluster, and then runs, rehearses or abandons its migration.
import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import { clusterGraphPath, hasDeployments } from "../../engine/index.js";
import { graphFolder, readCluster, readFrom, refuseWhileLocked } from "../../io/index.js";
import type { ClusterFacts, ClusterSummary, MigrationSummary } from "../../report/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { pickGraph } from "../inputs/schema-files.js";
import { installedEngine, lockPathOf } from "../migrate/engine.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "../migrate/options.js";
import { protecting, shielding } from "../migrate/protection.js";
import { rehearse } from "../migrate/rehearse.js";
import { freePath } from "../migrate/remedies.js";
import { realPathOf } from "../migrate/site.js";
import { unseenWriteWarning } from "../sources/live-graph.js";
import { refuseRegisteredDestination } from "../sources/target.js";
import { abandonCluster } from "./abandon.js";
import { controlOf, type ClusterContext } from "./control.js";
import { readClusterFiles } from "./files.js";
import { membersOf } from "./members.js";
import { checkRoots, isAtRoot } from "./new-root.js";
import {
  findCluster,
  localRootOf,
  lockPathIn,
  nameOf,
  rootAt,
  stemOfRoot,
  type ClusterPlace,
  type FoundCluster,
} from "./place.js";
import { changesBeside, checkView } from "./refusals.js";
import { rehearseCluster } from "./rehearse.js";
import { runCluster } from "./run.js";
import { changesToShow, viewOf } from "./view.js";

/** A deploy may run again with the same --to after the cluster has moved there. It then works in place. */
async function withoutOwnRoot(
  cluster: ClusterPlace,
  context: ClusterContext,
): Promise<ClusterContext> {
  const { options } = context;
  if (options.to === undefined) return context;
  const root = controlOf(rootAt(options.to), context);
  if (await isAtRoot(controlOf(cluster, context), root, context))
    return { ...context, options: { ...options, to: undefined } };
  if (options.abandon && !options.rebuild)
    throw new UsageError(
      "A rebuild never writes to the old root, so it needs no --abandon. Delete the new root instead.",
    );
  return context;
}

async function migrateFound(
  { cluster, graph: picked }: FoundCluster,
  given: ClusterContext,
): Promise<MigrationOutcome<ClusterSummary>> {
  const context = await withoutOwnRoot(cluster, given);
  const {
    engine: { release },
    options,
    listener,
  } = context;
  const { to, rehearse: isRehearsal = false, settings } = options;
  const switchedTo = to === undefined ? given.options.to : undefined;
  const control = controlOf(cluster, context);
  listener.diagnose([
    ...settings.warnings,
    ...unseenWriteWarning({ name: nameOf(cluster), args: [cluster.place] }, release),
  ]);
  if (!isRehearsal && to === undefined) await control.settle();
  const view = await viewOf(control, context, { picked, staysClosed: isRehearsal });
  checkView(view, cluster, picked, context);
  if (
    switchedTo !== undefined &&
    (options.rebuild ?? view.graphs.some((one) => one.isPicked && (one.isChanged || !one.live)))
  )
    throw new UsageError(
      `${switchedTo} is the cluster's own root. Leave --to out to migrate in place, or name a new root.`,
    );
  const members = await membersOf(view, cluster, context);
  checkRoots(cluster, to, members, context);
  const facts: ClusterFacts = {
    name: nameOf(cluster),
    isServed: cluster.kind === "server",
    hasLock: hasDeployments(release),
    isRehearsal,
    isAbandoned: options.abandon === true,
    to,
    changes: changesToShow(view),
    untouched: members.flatMap(({ id, isPicked, isChanged, live }) =>
      !isPicked && (isChanged || !live) ? id : [],
    ),
    unserved: members.flatMap(({ id, isPicked, unfitting }) =>
      isPicked ? unfitting.map((name) => `${name} of ${id}`) : [],
    ),
  };
  const newRoot = to === undefined ? undefined : controlOf(rootAt(to), context);
  const run = { context, control, newRoot, members, changes: view.changes, facts };
  if (isRehearsal)
    return rehearseCluster(
      run,
      picked !== undefined && changesBeside(view, picked, context).length > 0,
    );
  return options.abandon && !newRoot ? { summary: await abandonCluster(run) } : runCluster(run);
}

/** The lock file's path. It is outside a read-only root, because a rebuild must work from such a root too. */
function runLockOf(cluster: ClusterPlace): string {
  const path = lockPathIn(cluster);
  try {
    accessSync(dirname(path), constants.W_OK);
    return path;
  } catch {
    return lockPathOf(`cluster ${realPathOf(cluster.place)}`);
  }
}

export async function migrateCluster(
  given: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome<ClusterSummary | MigrationSummary>> {
  const { file } = given.settings.subject;
  const declared = await readCluster(readFrom(given.settings.tree, file), file);
  const engine = installedEngine(given.settings, !given.rehearse);
  const found = findCluster(declared, engine, given);
  if ("obstacle" in found) {
    if (given.rehearse) return rehearse(given, listener);
    throw new InputError(found.obstacle);
  }
  const { cluster, source, graph } = found;
  const settings = { ...given.settings, source, graph };
  pickGraph(declared.graphs, settings);
  const { to } = given;
  if (!given.rehearse) refuseRegisteredDestination(to, engine.program, engine.release, settings);
  const inCluster = { freeRoot: freePath(to ?? stemOfRoot(cluster), "") };
  const options = { ...given, settings, inCluster };
  const shared = {
    engine,
    files: readClusterFiles(declared, settings, engine.release),
    options,
    listener,
  };
  const work = (
    protection: ClusterContext["protection"],
  ): Promise<MigrationOutcome<ClusterSummary>> => migrateFound(found, { ...shared, protection });
  const path = runLockOf(cluster);
  if (options.rehearse) {
    refuseWhileLocked(path, nameOf(cluster));
    return shielding(options, listener, (shield) => work({ shield }));
  }
  const roots = [localRootOf(cluster) ?? [], to ?? []].flat();
  const folders = (): (string | undefined)[] =>
    roots.flatMap((root) =>
      declared.graphs.map(({ id }) => graphFolder(clusterGraphPath(root, id))),
    );
  return protecting({ path, name: nameOf(cluster), folders }, options, listener, work);
}
