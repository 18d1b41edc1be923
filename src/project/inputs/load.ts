// Pairs each schema file with its accepted schema.
import { newestSnapshot, readSource, readStandardInput, snapshotFolder } from "../../io/index.js";
import type { PlanOptions } from "../options.js";
import { acceptedFrom, type Accepted } from "../sources/accepted.js";
import { acceptedFromGraph } from "../sources/live-graph.js";
import { acceptedFromServer } from "../sources/server.js";
import { acceptedSourceOf, type AcceptedSource } from "./accepted-source.js";
import { inputsFromGit } from "./from-git.js";
import { onlyOne, type GraphInput } from "./graph-input.js";
import { orphanWarnings } from "./orphaned-snapshots.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { checkSnapshotFolders, pickGraph, schemaFiles, type SchemaFile } from "./schema-files.js";

async function acceptedOf(
  { id, path }: SchemaFile,
  from: Exclude<AcceptedSource, { kind: "git" }>,
  options: PlanOptions,
): Promise<Accepted> {
  const timeoutSeconds = options.timeout;
  switch (from.kind) {
    case "snapshots":
      return acceptedFrom(
        readSource(newestSnapshot(snapshotFolder(path, options.snapshots), options.program)),
      );
    case "file":
      return acceptedFrom(from.path === "-" ? await readStandardInput() : readSource(from.path));
    case "server":
      return acceptedFromServer({
        server: from.server,
        id: id ?? options.graph ?? "",
        release: options.engine,
        timeoutSeconds,
      });
    case "engine":
      return acceptedFromGraph({ ...from, timeoutSeconds });
  }
}

export async function loadInputs(options: PlanOptions): Promise<GraphInput[]> {
  const from = acceptedSourceOf(options);
  const files = await schemaFiles(options);
  if (from.kind === "git") return inputsFromGit(files, from.ref, options);
  if (from.kind === "snapshots") checkSnapshotFolders(files, options);
  const picked = pickGraph(files, options);
  if (from.kind === "file" || from.kind === "engine")
    onlyOne(picked, "This source of the accepted schema");
  const inputs: GraphInput[] = [];
  for (const file of picked)
    inputs.push({
      ...file,
      accepted: await acceptedOf(file, from, options),
      routeArguments: routeArgumentsOf(file, from, options),
    });
  const [first] = inputs;
  if (from.kind !== "snapshots" || !first) return inputs;
  const warnings = orphanWarnings(files, options);
  return inputs.with(0, { ...first, accepted: { ...first.accepted, warnings } });
}
