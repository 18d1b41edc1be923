// How the engine's commands name a graph: by `--store URI` or a positional up to 0.13, and by
// `--target NAME|PATH` from 0.14.
import type { Release } from "./releases.js";

/** `--target` takes a bare word as a name in the engine's own configuration. */
export const isRegisteredName = (word: string): boolean => !/[/\\:]/.test(word);

export const asPath = (graph: string): string => (isRegisteredName(graph) ? `./${graph}` : graph);

/** Whether a location is a remote address, such as `s3://bucket/graph`. */
export const isRemote = (location: string): boolean => /^(?!file:)\w+:\/\//.test(location);

/** Whether a release can read and load a graph that is stored at this location. */
export const opensGraphAt = ({ objectStores }: Release, location: string): boolean =>
  !isRemote(location) || objectStores === "everywhere" || objectStores === "roots-and-graphs";

/** Whether a release can run `optimize` on the standalone graph that these arguments name. */
export const optimizesGraph = ({ objectStores }: Release, args: readonly string[]): boolean =>
  objectStores === "everywhere" || !args.some(isRemote);

/** Where a cluster keeps a graph. */
export const clusterGraphPath = (root: string, id: string): string =>
  `${root.replace(/\/+$/, "")}/graphs/${id}.omni`;

/**
 * The arguments that name a graph in a cluster's storage. The engine cannot read or load through a root in
 * an object store, so the graph's own address is used there.
 */
export const storedGraphArguments = ({ graphFlag }: Release, root: string, id: string): string[] =>
  graphFlag === "--target" && !isRemote(root)
    ? [graphFlag, asPath(root), "--graph", id]
    : [graphFlag, clusterGraphPath(root, id)];

/** What an engine command acts on. A `managed` cluster is a hosted cluster. */
export interface EngineTarget {
  readonly kind: "graph" | "root" | "server" | "managed";
  /** A path, an address, or the name of a server. */
  readonly place: string;
  /** The id of the graph in a cluster. */
  readonly graph?: string;
}

/**
 * Reads the target from a command's arguments. Returns undefined for a name that only the engine can look
 * up.
 */
export function targetOfArguments(args: readonly string[]): EngineTarget | undefined {
  const [first = "", place = ""] = args;
  const graph = args.includes("--graph") ? args[args.indexOf("--graph") + 1] : undefined;
  if (!first.startsWith("-")) return { kind: "graph", place: first };
  if (first === "--server") return { kind: "server", place, graph };
  if (first === "--store") return { kind: "graph", place };
  if (first !== "--target" || isRegisteredName(place)) return undefined;
  return { kind: graph === undefined ? "graph" : "root", place, graph };
}

/** Converts graph arguments between the `--store` and `--target` syntax, or returns undefined if it cannot. */
export function otherSpelling(args: readonly string[]): string[] | undefined {
  const [first = "", second = ""] = args;
  if (first === "--target") return ["--store", ...args.slice(1)];
  if (first === "--store") return ["--target", asPath(second), ...args.slice(2)];
  return first.startsWith("-") ? undefined : ["--target", asPath(first), ...args.slice(1)];
}

/** Converts graph arguments to a release's syntax. Returns undefined for `--server` from 0.14 on. */
export function inSyntaxOf(
  release: Release,
  args: readonly string[],
): readonly string[] | undefined {
  const { graphFlag } = release;
  const [first = ""] = args;
  const { kind, place = "", graph = "" } = targetOfArguments(args) ?? {};
  if (kind === "root") return storedGraphArguments(release, place, graph);
  if (first === graphFlag) return args;
  if (graphFlag === "--target") return otherSpelling(args);
  return first.startsWith("-") ? (otherSpelling(args) ?? args) : [graphFlag, ...args];
}
