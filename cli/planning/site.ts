// What the commands of a job's route must name.
import { dirname } from "node:path";
import type { Site } from "../../src/route/route.js";
import type { PlanOptions } from "../options.js";
import { flag, type Origin } from "./origin.js";
import { clusterPath, type SchemaFile } from "./schema-files.js";

function acceptedOptions(
  origin: Origin,
  { snapshots }: PlanOptions,
  served: string[],
): readonly string[] {
  switch (origin.kind) {
    case "snapshots":
      return flag("--snapshots", snapshots);
    case "file":
      return [
        "--accepted",
        /^(-$|\/dev\/(fd|stdin)|\/proc\/)/.test(origin.path) ? "ACCEPTED" : origin.path,
      ];
    case "git":
      return ["--git", origin.ref];
    case "server":
      return served;
    case "engine":
      return origin.args;
  }
}

/** A password in a URL must not reach a comment. */
const withoutCredentials = (url: string): string =>
  url.replace(/\/\/[^/]*@/, "//").replace(/[?#].*/, "");

export function siteOf({ id, path }: SchemaFile, origin: Origin, options: PlanOptions): Site {
  const { config, graph, server, cluster } = options;
  const served = origin.kind === "server" ? ["--server", withoutCredentials(origin.server)] : [];
  const inCluster = (config ?? server ?? cluster) !== undefined;
  return {
    proposed:
      config === undefined ? ["--schema", path] : ["--config", config, ...flag("--graph", id)],
    accepted: acceptedOptions(origin, options, [
      ...served,
      ...(config === undefined ? flag("--graph", graph) : []),
    ]),
    graph: origin.kind === "engine" ? origin.args : [...served, ...flag("--graph", id ?? graph)],
    cluster: inCluster ? { config: config && dirname(clusterPath(config)) } : undefined,
    keepsSnapshots: origin.kind === "snapshots",
  };
}
