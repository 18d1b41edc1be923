// Pairs each schema file with its accepted schema. A source's code loads only when it is used.
import { readSource, readStandardInput } from "../../src/files/read.js";
import type { Site } from "../../src/route/route.js";
import { newestSnapshot, snapshotFolder } from "../../src/snapshots/snapshots.js";
import { acceptedFrom, type Accepted } from "../../src/sources/accepted.js";
import type { PlanOptions } from "../options.js";
import { UsageError } from "../output.js";
import type { Origin } from "./origin.js";
import { orphanWarnings } from "./orphans.js";
import { checkSnapshotFolders, pickGraph, schemaFiles, type SchemaFile } from "./schema-files.js";
import { siteOf } from "./site.js";

export interface Job extends SchemaFile {
  readonly accepted: Accepted;
  readonly site: Site;
  /** The graph is gone from the cluster, and `path` is where its schema was. */
  readonly removed?: boolean;
}

async function acceptedOf(
  { id, path }: SchemaFile,
  origin: Exclude<Origin, { kind: "git" }>,
  options: PlanOptions,
): Promise<Accepted> {
  const timeoutSeconds = options.timeout;
  switch (origin.kind) {
    case "snapshots":
      return acceptedFrom(readSource(newestSnapshot(snapshotFolder(path, options.snapshots))));
    case "file":
      return acceptedFrom(
        origin.path === "-" ? await readStandardInput() : readSource(origin.path),
      );
    case "server": {
      const { acceptedFromServer } = await import("../../src/sources/server.js");
      return acceptedFromServer({
        server: origin.server,
        id: id ?? options.graph ?? "",
        release: options.engine,
        timeoutSeconds,
      });
    }
    case "engine": {
      const { acceptedFromGraph } = await import("../../src/sources/live-graph.js");
      return acceptedFromGraph({ ...origin, timeoutSeconds });
    }
  }
}

export function onlyOne<T>(graphs: readonly T[], subject: string): T {
  const [first] = graphs;
  if (first === undefined || graphs.length > 1)
    throw new UsageError(`${subject} takes one graph. Pick it with --graph ID.`);
  return first;
}

export async function loadJobs(origin: Origin, options: PlanOptions): Promise<Job[]> {
  const files = await schemaFiles(options);
  if (origin.kind === "git")
    return (await import("./git-jobs.js")).gitJobs(files, origin.ref, options);
  if (origin.kind === "snapshots") checkSnapshotFolders(files, options);
  const picked = pickGraph(files, options);
  if (origin.kind === "file" || origin.kind === "engine")
    onlyOne(picked, "This source of the accepted schema");
  const jobs: Job[] = [];
  for (const file of picked)
    jobs.push({
      ...file,
      accepted: await acceptedOf(file, origin, options),
      site: siteOf(file, origin, options),
    });
  const [first] = jobs;
  if (origin.kind !== "snapshots" || !first) return jobs;
  const warnings = orphanWarnings(files, options);
  return jobs.with(0, { ...first, accepted: { ...first.accepted, warnings } });
}
