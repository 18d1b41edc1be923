// Finds the graph to migrate and the engine to do it with, and keeps two runs apart.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { engineRelease, findEngine, NO_ENGINE, takeRunLock } from "../../io/index.js";
import { currentGraph, PLACEHOLDERS } from "../../plan/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { onlyOne, type GraphInput } from "../inputs/graph-input.js";
import { loadInputs } from "../inputs/load.js";
import { timeoutOf } from "../options.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { rehearse } from "./rehearse.js";
import { graphIdentity, migrateStandalone, type LiveSubject } from "./standalone.js";

function subjectOfMigration(input: GraphInput, options: MigrateOptions): LiveSubject {
  const { accepted, routeArguments } = input;
  const { location } = routeArguments;
  if (location.kind === "standalone" && !location.args)
    throw new UsageError("Name the graph to migrate with --target GRAPH.");
  const engine = findEngine();
  if (!engine) throw new InputError(`A migration runs through the engine, and ${NO_ENGINE}.`);
  const timeoutSeconds = timeoutOf(options);
  const detected = engineRelease(engine, timeoutSeconds)?.release;
  const release = detected ?? options.engine;
  if (!release)
    throw new InputError("The engine does not say which release it is. Name that with --engine.");
  if (options.engine && options.engine !== release && location.kind === "standalone")
    throw new UsageError(
      `The engine is ${release.name}, so it cannot run a route for ${options.engine.name}. Pass --engine ${release.name}.`,
    );
  const args = currentGraph({ routeArguments, engine: { release }, schema: input.path });
  if (args.some((word) => word in PLACEHOLDERS))
    throw new UsageError(
      "The engine cannot export the graph by what is given. Name it with --target NAME --graph ID.",
    );
  const name = input.id ?? options.graph ?? basename(accepted.uri.replace(/\/+$/, ""), ".omni");
  return {
    input,
    graph: {
      engine,
      release,
      args: [...args, ...(routeArguments.engineFlags ?? [])],
      timeoutSeconds,
    },
    folder: options.work ?? `${name.replace(/[^\w.-]|^[.-]/g, "_")}-migration`,
  };
}

/** Beside the graph, where every run finds it, if the graph is on this machine. */
function lockPathOf(input: GraphInput): string {
  const identity = graphIdentity(input);
  return existsSync(identity)
    ? `${identity}.migrating`
    : join(
        tmpdir(),
        `omnigraph-${createHash("sha256").update(identity).digest("hex").slice(0, 16)}.migrating`,
      );
}

export async function migrate(
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const subject = subjectOfMigration(onlyOne(await loadInputs(options), "A migration"), options);
  const { input, graph } = subject;
  if (options.rehearse || input.routeArguments.location.kind === "cluster")
    return rehearse(subject, options, listener);
  const lock = await takeRunLock(lockPathOf(input), input.accepted.uri, graph.timeoutSeconds);
  try {
    return await migrateStandalone(subject, options, listener, lock.noteChild);
  } finally {
    lock.release();
  }
}
