// How the engine's commands name a graph: by `--store URI` or a positional up to 0.13, and by
// `--target NAME|PATH` from 0.14.
import type { Release } from "./releases.js";

/** `--target` takes a bare word as a registered name, so a folder needs its `./`. */
export const asPath = (graph: string): string => (/[/\\:]/.test(graph) ? graph : `./${graph}`);

/** The same graph in the other releases' syntax, if it has one. */
export function otherSpelling(args: readonly string[]): string[] | undefined {
  const [first = "", second = ""] = args;
  if (first === "--target") return ["--store", ...args.slice(1)];
  if (first === "--store") return ["--target", asPath(second), ...args.slice(2)];
  return first.startsWith("-") ? undefined : ["--target", asPath(first), ...args.slice(1)];
}

/** The same graph in a release's syntax. A served one has no such spelling from 0.14. */
export function inSyntaxOf(
  { graphFlag }: Release,
  args: readonly string[],
): readonly string[] | undefined {
  const [first = ""] = args;
  if (first === graphFlag) return args;
  if (graphFlag === "--target") return otherSpelling(args);
  return first.startsWith("-") ? (otherSpelling(args) ?? args) : [graphFlag, ...args];
}

/** An address such as `s3://bucket/graph`. */
export const isRemote = (location: string): boolean => /^(?!file:)\w+:\/\//.test(location);

/** Where a cluster keeps a graph. */
export const clusterGraphPath = (root: string, id: string): string => `${root}/graphs/${id}.omni`;
