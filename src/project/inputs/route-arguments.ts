// What the commands of a graph's route must name.
import { dirname } from "node:path";
import type { RouteArguments } from "../../plan/index.js";
import { flag } from "../../support/index.js";
import type { PlanOptions } from "../options.js";
import type { AcceptedSource } from "./accepted-source.js";
import { clusterPath, type SchemaFile } from "./schema-files.js";

function acceptedOptions(
  from: AcceptedSource,
  { snapshots }: PlanOptions,
  served: string[],
): readonly string[] {
  switch (from.kind) {
    case "snapshots":
      return flag("--snapshots", snapshots);
    case "file":
      return [
        "--accepted",
        /^(-$|\/dev\/(fd|stdin)|\/proc\/)/.test(from.path) ? "ACCEPTED" : from.path,
      ];
    case "git":
      return ["--git", from.ref];
    case "server":
      return served;
    case "engine":
      return from.args;
  }
}

/** A password in a URL must not reach a comment. */
const withoutCredentials = (url: string): string =>
  url.replace(/\/\/[^/]*@/, "//").replace(/[?#].*/, "");

export function routeArgumentsOf(
  { id, path }: SchemaFile,
  from: AcceptedSource,
  options: PlanOptions,
): RouteArguments {
  const { config, graph, server, cluster } = options;
  const served = from.kind === "server" ? ["--server", withoutCredentials(from.server)] : [];
  const inCluster = (config ?? server ?? cluster) !== undefined;
  return {
    program: options.program,
    proposed:
      config === undefined ? ["--schema", path] : ["--config", config, ...flag("--graph", id)],
    accepted: acceptedOptions(from, options, [
      ...served,
      ...(config === undefined ? flag("--graph", graph) : []),
    ]),
    graph: from.kind === "engine" ? from.args : [...served, ...flag("--graph", id ?? graph)],
    cluster: inCluster ? { config: config && dirname(clusterPath(config)) } : undefined,
    keepsSnapshots: from.kind === "snapshots",
  };
}
