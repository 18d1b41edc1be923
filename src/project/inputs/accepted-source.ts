// Which source of the accepted schema the options ask for.
import { existsSync } from "node:fs";
import { clusterGraphPath, isRemote } from "../../engine/index.js";
import { flag, listed, UsageError } from "../../support/index.js";
import type { PlanOptions } from "../options.js";

export type AcceptedSource =
  | { readonly kind: "snapshots" }
  | { readonly kind: "file"; readonly path: string }
  | { readonly kind: "git"; readonly ref: string }
  | { readonly kind: "server"; readonly server: string }
  | { readonly kind: "engine"; readonly name: string; readonly args: readonly string[] };

export const engineFlagsOf = ({ operatorConfig }: PlanOptions): string[] =>
  flag("--operator-config", operatorConfig);

function sourcesGiven(options: PlanOptions): string[] {
  const { accepted, git, target, store, server, snapshots, graphOperand } = options;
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

export const namesSource = (options: PlanOptions): boolean => sourcesGiven(options).length > 0;

export function checkSourceUsage(options: PlanOptions): void {
  const { accepted } = options;
  const given = sourcesGiven(options);
  if (given.length > 1)
    throw new UsageError(`Name one source of the accepted schema, not ${listed(given)}.`);
  if (accepted === "-" && options.data?.includes("-"))
    throw new UsageError("Only one of --accepted and --data can read standard input.");
}

export function acceptedSourceOf(options: PlanOptions): AcceptedSource {
  checkSourceUsage(options);
  const positional = options.graphOperand;
  const { accepted, git, target, store, server, profile, cluster, graph, config } = options;
  if (server?.includes("://")) {
    if (graph === undefined && config === undefined)
      throw new UsageError("--server needs --graph ID.");
    return { kind: "server", server };
  }
  // A server's name, a profile and a cluster are in the engine's own configuration.
  const name =
    target ??
    store ??
    positional ??
    ((accepted ?? git ?? options.snapshots) ? undefined : (server ?? profile ?? cluster));
  if (
    name !== undefined &&
    name === cluster &&
    graph !== undefined &&
    (isRemote(name) || existsSync(name))
  ) {
    // The engine shows no schema by --cluster, but a cluster's graphs have fixed places.
    const path = clusterGraphPath(name.replace(/\/+$/, ""), graph);
    return { kind: "engine", name: path, args: ["--store", path] };
  }
  if (name !== undefined) {
    const scope = [
      ...flag("--server", server),
      ...flag("--profile", profile),
      ...flag("--cluster", cluster),
    ];
    // The engine refuses --graph beside a graph's own path.
    const isOwnPath =
      store !== undefined || positional !== undefined || /[/\\:]/.test(target ?? "");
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
  if (graph !== undefined && config === undefined)
    throw new UsageError(
      "--graph picks a graph of --config or --server. For a live graph, use --target.",
    );
  if (accepted !== undefined) return { kind: "file", path: accepted };
  return git === undefined ? { kind: "snapshots" } : { kind: "git", ref: git };
}
