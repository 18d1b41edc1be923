// Works out which source of the accepted schema an address refers to.
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import {
  asPath,
  clusterGraphPath,
  isRegisteredName,
  isRemote,
  targetOfArguments,
} from "../../engine/index.js";
import { graphFolder, isClusterRoot } from "../../io/index.js";
import { flag, listed, UsageError } from "../../support/index.js";
import type { Address } from "./flags.js";
import type { AcceptedSource, EngineSource, Settings } from "./settings.js";

function sourcesGiven(address: Address): string[] {
  const { accepted, git, target, store, server, snapshots, graphOperand } = address;
  const named = {
    "--accepted": accepted,
    "--git": git,
    "--target": target,
    "--store": store,
    "--server": server,
    "--snapshots": snapshots,
    "a graph argument": graphOperand,
  };
  return Object.entries(named).flatMap(([name, value]) => (value === undefined ? [] : name));
}

export const hasSource = (address: Address): boolean =>
  sourcesGiven(address).length > 0 || (address.profile ?? address.cluster) !== undefined;

export function checkOneSource(address: Address): void {
  const given = sourcesGiven(address);
  if (given.length > 1)
    throw new UsageError(`Name one source of the accepted schema, not ${listed(given)}.`);
}

/** A cluster's graphs have fixed paths under its root, so the graph is named by its own path. */
const inRoot = (root: string, id: string): EngineSource => ({
  kind: "engine",
  name: clusterGraphPath(root, id),
  args: ["--target", asPath(root), "--graph", id],
});

/** The graph with this id, if the source is the root of a cluster's storage. */
export function pickedFromRoot(source: EngineSource, id: string | undefined): EngineSource {
  const target = targetOfArguments(source.args);
  const { name } = source;
  // The engine's `schema show` does not take --cluster.
  if (id !== undefined && source.args[0] === "--cluster" && (isRemote(name) || existsSync(name)))
    return inRoot(name, id);
  if (id === undefined || target?.kind !== "graph") return source;
  // Only --target takes a root, so an address that is given in another way is the graph's own.
  const mayBeRoot = source.args[0] === "--target" || graphFolder(target.place) !== undefined;
  return mayBeRoot && isClusterRoot(target.place) ? inRoot(target.place, id) : source;
}

/** Whether the source is a local graph's folder that is neither a cluster's root nor inside a cluster. */
export function isStandaloneFolder(source: AcceptedSource): boolean {
  const target = source.kind === "engine" ? targetOfArguments(source.args) : undefined;
  const folder = target?.kind === "graph" ? graphFolder(target.place) : undefined;
  return folder !== undefined && !isClusterRoot(folder) && basename(dirname(folder)) !== "graphs";
}

/**
 * Returns the source if the address is a server, or a graph that the engine opens. Otherwise returns
 * undefined.
 */
export function liveSourceOf(address: Address): AcceptedSource | undefined {
  const { accepted, git, snapshots, store, server, profile, cluster, graph } = address;
  // The engine would take "." and ".." for registered names.
  const target = address.target?.replace(/^\.\.?$/, "$&/");
  const positional = address.graphOperand;
  if (server?.includes("://")) return { kind: "server", server };
  // A server's name, a profile and a cluster are in the engine's own configuration.
  const name =
    target ??
    store ??
    positional ??
    ((accepted ?? git ?? snapshots) ? undefined : (server ?? profile ?? cluster));
  if (name === undefined) return undefined;
  const scope = [
    ...flag("--server", server),
    ...flag("--profile", profile),
    ...flag("--cluster", cluster),
  ];
  // The engine refuses --graph beside a graph's own path.
  const isOwnPath =
    store !== undefined || positional !== undefined || !isRegisteredName(target ?? "");
  if (scope.length > 0 || !isOwnPath) scope.push(...flag("--graph", graph));
  const args = [
    ...flag("--target", target),
    ...flag("--store", store),
    ...(positional === undefined ? [] : [positional]),
    ...scope,
  ];
  return pickedFromRoot({ kind: "engine", name, args }, graph);
}

/** Whether a plan without `--graph` works with the same options. That plan also shows what the other graphs need. */
export function mayPlanWholeCluster({ subject, source, repeated }: Settings): boolean {
  const isOneGraph =
    source.kind === "file" ||
    (source.kind === "engine" &&
      targetOfArguments(source.args)?.kind === "graph" &&
      !isClusterRoot(source.name));
  return subject.config !== undefined && !isOneGraph && repeated.queries.length === 0;
}
