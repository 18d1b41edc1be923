// Which source of the accepted schema an address asks for.
import { existsSync } from "node:fs";
import { clusterGraphPath, isRemote } from "../../engine/index.js";
import { flag, listed, UsageError } from "../../support/index.js";
import type { Address } from "./flags.js";
import type { AcceptedSource } from "./settings.js";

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

/** Nothing unless the address is that of a server, or of a graph that the engine opens. */
export function liveSourceOf(address: Address): AcceptedSource | undefined {
  const { accepted, git, snapshots, target, store, server, profile, cluster, graph } = address;
  const positional = address.graphOperand;
  if (server?.includes("://")) return { kind: "server", server };
  // A server's name, a profile and a cluster are in the engine's own configuration.
  const name =
    target ??
    store ??
    positional ??
    ((accepted ?? git ?? snapshots) ? undefined : (server ?? profile ?? cluster));
  if (name === undefined) return undefined;
  if (name === cluster && graph !== undefined && (isRemote(name) || existsSync(name))) {
    // The engine shows no schema by --cluster, but a cluster's graphs have fixed places.
    const path = clusterGraphPath(name.replace(/\/+$/, ""), graph);
    return { kind: "engine", name: path, args: ["--store", path] };
  }
  const scope = [
    ...flag("--server", server),
    ...flag("--profile", profile),
    ...flag("--cluster", cluster),
  ];
  // The engine refuses --graph beside a graph's own path.
  const isOwnPath = store !== undefined || positional !== undefined || /[/\\:]/.test(target ?? "");
  if (scope.length > 0 || !isOwnPath) scope.push(...flag("--graph", graph));
  return {
    kind: "engine",
    name,
    args: [
      ...flag("--target", target),
      ...flag("--store", store),
      ...(positional === undefined ? [] : [positional]),
      ...scope,
    ],
  };
}
