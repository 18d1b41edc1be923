// Finds where a cluster is, and how the engine's commands name it and its graphs.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  asPath,
  clusterGraphPath,
  firstRelease,
  hasDeployments,
  isRegisteredName,
  isRemote,
  type EngineTarget,
  type Release,
} from "../../engine/index.js";
import { graphFolder, localPath, type DeclaredCluster } from "../../io/index.js";
import {
  graphInCluster,
  graphToOptimize,
  rootArguments,
  type ClusterLocation,
} from "../../plan/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { locationOf } from "../inputs/route-arguments.js";
import { lockPathOf } from "../migrate/engine.js";
import type { MigrateOptions } from "../migrate/options.js";
import { realPathOf, type Address, type InstalledEngine } from "../migrate/site.js";
import type { EngineSource, Settings } from "../settings/settings.js";
import { pickedFromRoot } from "../settings/source.js";
import { askClusterStatus, liveGraphOf, refuseUnreachable, spelledFor } from "../sources/target.js";

/** The root of a cluster's storage, or a registered server. */
export interface ClusterPlace {
  readonly kind: "root" | "server";
  /** The root as the user or the engine spelled it, or the server's address. */
  readonly place: string;
  /** The cluster's registered name, if the user named it that way. */
  readonly registered?: string;
}

export const nameOf = ({ place, registered }: ClusterPlace): string => registered ?? place;

export const rootAt = (place: string): ClusterPlace => ({ kind: "root", place });

/** The real path of a root on this machine. */
export const localRootOf = ({ kind, place }: ClusterPlace): string | undefined =>
  kind === "root" && !isRemote(place) ? realPathOf(place) : undefined;

/** A local root holds its own lock, where every machine finds it. The parent folder may not be writable. */
export function lockPathIn(cluster: ClusterPlace): string {
  const root = localRootOf(cluster);
  return root === undefined
    ? lockPathOf(realPathOf(cluster.place))
    : join(root, "__cluster.migrating");
}

const locationAt = ({ kind, place, registered }: ClusterPlace): ClusterLocation =>
  kind === "root"
    ? { kind: "cluster", way: "direct", root: realPathOf(place), name: registered }
    : { kind: "cluster", way: "served", name: registered };

export const clusterArguments = (cluster: ClusterPlace, release: Release): string[] =>
  cluster.kind === "root"
    ? rootArguments(locationAt(cluster), release)
    : ["--target", nameOf(cluster)];

export const targetIn = ({ kind, place }: ClusterPlace, graph: string): EngineTarget => ({
  kind,
  place,
  graph,
});

export function addressIn(cluster: ClusterPlace, id: string, release: Release): Address {
  const location = locationAt(cluster);
  const isServed = cluster.kind === "server";
  const path = clusterGraphPath(cluster.place, id);
  return {
    name: isServed ? `${nameOf(cluster)}/${id}` : path,
    args: graphInCluster(location, id, release),
    optimizeArgs:
      isServed && !release.servesOptimize ? undefined : graphToOptimize(location, id, release),
    folder: localRootOf(cluster) && realPathOf(path),
    isServed,
  };
}

export interface FoundCluster {
  readonly cluster: ClusterPlace;
  /** The same cluster as a source of the accepted schema, for the commands that are printed. */
  readonly source: EngineSource;
  /** The one graph that the command names. */
  readonly graph: string | undefined;
}

/** Why a cluster that is reached this way can only be rehearsed. */
interface Unreachable {
  readonly obstacle: string;
}

const hasState = (root: string): boolean => existsSync(join(root, "__cluster"));

/** The engine reads a relative `storage:` from the folder that it is run in, which need not be the file's. */
const declaredRoots = ({ root, storage }: DeclaredCluster): string[] =>
  storage === undefined || realPathOf(storage) === realPathOf(root) ? [root] : [root, storage];

function declaredRoot(
  declared: DeclaredCluster,
  { subject }: Settings,
): FoundCluster["cluster"] | Unreachable {
  const [root, other] = declaredRoots(declared).filter(
    (one) => isRemote(one) || hasState(localPath(one)),
  );
  if (root !== undefined && other === undefined) return rootAt(root);
  const doubt =
    root === undefined
      ? `${declared.root} holds no cluster's state, so ${subject.file} does not show where the graphs are.`
      : `The "storage:" of ${subject.file} is a relative path, and both ${root} and ${other ?? ""} hold a cluster.`;
  return { obstacle: `${doubt} Name the cluster's storage root or its server with --target.` };
}

function throughServer({ name, clusterApply }: Release): Unreachable {
  const since = firstRelease((one) => one.clusterApply === "by-target");
  const direct = "stop the server, and name the cluster's storage root with --target";
  return {
    obstacle:
      clusterApply === "by-target"
        ? `A migration through a server needs the server's registered name. List the server under "targets:" in the engine's config.yaml, and give that name as --target. Or ${direct}.`
        : `With engine ${name}, a cluster cannot be migrated through its server. That needs engine ${since} or later. With this engine, ${direct}.`,
  };
}

const HOSTED: Unreachable = {
  obstacle:
    'A hosted cluster applies only a folder that was sent to it with the engine\'s "cluster push", and a migration must apply stages from folders of its own. So a hosted cluster cannot be migrated. Add --rehearse and --graph to try the migration of each graph on a copy, and to get the steps for doing it by hand.',
};

function targetOf(
  source: EngineSource,
  id: string | undefined,
  engine: InstalledEngine,
  settings: Settings,
): EngineTarget {
  const { program, release } = engine;
  const graph = spelledFor(
    program,
    { ...liveGraphOf(pickedFromRoot(source, id), settings), id },
    release,
  );
  const answer = graph.target ? undefined : askClusterStatus(program, graph);
  const target = graph.target ?? answer?.target;
  if (target) return target;
  throw new InputError(
    `The engine did not say what ${source.name} stands for, so nothing is migrated. ${answer?.failure ? `It said: ${answer.failure.words}` : "Name the cluster's storage root by its path."}`,
  );
}

function namedCluster(
  source: EngineSource,
  declared: DeclaredCluster,
  engine: InstalledEngine,
  settings: Settings,
): FoundCluster | Unreachable {
  const { release } = engine;
  const target = targetOf(source, settings.graph ?? declared.graphs[0]?.id, engine, settings);
  const [option, word = ""] = source.args;
  const isRegistered =
    option === "--target" && isRegisteredName(word) && release.graphFlag === option;
  const found = { source, graph: settings.graph };
  if (target.kind === "managed") return HOSTED;
  if (target.kind === "server" && !isRegistered) return throughServer(release);
  if (target.kind !== "graph") {
    const registered = isRegistered ? word : undefined;
    return { ...found, cluster: { kind: target.kind, place: localPath(target.place), registered } };
  }
  const location = locationOf({}, { ...settings, graph: undefined }, target);
  const { root, id } = location.kind === "cluster" ? location : { root: undefined, id: undefined };
  if (root === undefined)
    return {
      obstacle: `${source.name} is not the storage root of a cluster. Name that root with --target.`,
    };
  if (settings.graph !== undefined && settings.graph !== id)
    throw new UsageError(
      `${source.name} is the graph ${id ?? ""}, but --graph names ${settings.graph}.`,
    );
  return { ...found, cluster: rootAt(root), graph: id };
}

/** A root that `storage:` contradicts is most likely the one from before a rebuild, or another environment's. */
function checkStorage(
  { kind, place }: ClusterPlace,
  declared: DeclaredCluster,
  { to, settings }: MigrateOptions,
): void {
  const roots = declaredRoots(declared).map(realPathOf);
  const agrees = (root: string | undefined): boolean =>
    root !== undefined && roots.includes(realPathOf(root));
  if (kind === "server" || declared.storage === undefined || agrees(place) || agrees(to)) return;
  throw new InputError(
    `${settings.subject.file} has "storage: ${declared.storage}", but the command names the root ${place}. If several environments share that file, delete its "storage:" line. Otherwise give the same root in the file and in the command. After a rebuild, both must name the new root.`,
  );
}

export function findCluster(
  declared: DeclaredCluster,
  engine: InstalledEngine,
  options: MigrateOptions,
): FoundCluster | Unreachable {
  const { settings } = options;
  const { source, graph } = settings;
  if (source.kind === "server") return throughServer(engine.release);
  if (source.kind === "engine") {
    const found = namedCluster(source, declared, engine, settings);
    if ("obstacle" in found) return found;
    if (found.cluster.kind === "root") refuseUnreachable(found.cluster.place, engine.release);
    checkStorage(found.cluster, declared, options);
    return found;
  }
  if (source.kind !== "snapshots" || source.isNamed)
    return {
      obstacle:
        "A migration starts from the schemas that the live graphs have, and not from a file, a snapshot or a commit. Name the cluster's storage root or its server with --target.",
    };
  const cluster = declaredRoot(declared, settings);
  if ("obstacle" in cluster) return cluster;
  const { place } = cluster;
  refuseUnreachable(place, engine.release);
  return {
    cluster,
    graph,
    source: { kind: "engine", name: place, args: ["--target", asPath(place)] },
  };
}

/**
 * The folder whose cluster.yaml leads the engine to this root. An early release has no other way to find it.
 */
export function configLeadingTo(
  cluster: ClusterPlace,
  declared: DeclaredCluster,
  { subject }: Settings,
  release: Release,
): string | undefined {
  const folder = dirname(subject.file);
  const isLedTo = realPathOf(declared.storage ?? folder) === realPathOf(cluster.place);
  return isLedTo || hasDeployments(release) ? folder : undefined;
}

/** The path from which a new root's name is made. A root such as "." has no name, so its real path is used. */
export const stemOfRoot = ({ kind, place }: ClusterPlace): string =>
  kind === "server"
    ? "./storage"
    : /^\.{0,2}$/.test(basename(place))
      ? (graphFolder(place) ?? place)
      : place;
