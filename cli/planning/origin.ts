// Which source of the accepted schema the options ask for.
import { listed } from "../../src/text/words.js";
import type { PlanOptions } from "../options.js";
import { UsageError } from "../output.js";

export type Origin =
  | { readonly kind: "snapshots" }
  | { readonly kind: "file"; readonly path: string }
  | { readonly kind: "git"; readonly ref: string }
  | { readonly kind: "server"; readonly server: string }
  | { readonly kind: "engine"; readonly name: string; readonly args: readonly string[] };

export const flag = (name: string, value: string | undefined): string[] =>
  value === undefined ? [] : [name, value];

function sourcesGiven(
  { accepted, git, target, store, server, snapshots }: PlanOptions,
  positional: string | undefined,
): string[] {
  const named = {
    "--accepted": accepted,
    "--git": git,
    "--target": target,
    "--store": store,
    "--server": server,
    "--snapshots": snapshots,
    "a graph argument": positional,
  };
  return Object.entries(named).flatMap(([name, value]) => (value === undefined ? [] : name));
}

export const namesSource = (options: PlanOptions, positional: string | undefined): boolean =>
  sourcesGiven(options, positional).length > 0;

function checkUsage(options: PlanOptions, positional: string | undefined): void {
  const { accepted, engine } = options;
  const given = sourcesGiven(options, positional);
  if (given.length > 1)
    throw new UsageError(`Name one source of the accepted schema, not ${listed(given)}.`);
  if (accepted === "-" && options.data === "-")
    throw new UsageError("Only one of --accepted and --data can read standard input.");
  if (options.allowDataLoss && !engine.dropModes) {
    throw new UsageError(
      `Engine ${engine.name} has no --allow-data-loss. Leave it out, or pass --engine 0.10 or 0.11.`,
    );
  }
}

export function originOf(options: PlanOptions, positional: string | undefined): Origin {
  checkUsage(options, positional);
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
    ((accepted ?? git) ? undefined : (server ?? profile ?? cluster));
  if (name !== undefined) {
    const scope = [
      ...flag("--server", server),
      ...flag("--profile", profile),
      ...flag("--cluster", cluster),
    ];
    if (scope.length > 0 || config === undefined) scope.push(...flag("--graph", graph));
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
