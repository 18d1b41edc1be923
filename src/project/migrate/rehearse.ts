// Runs a migration on a scratch copy of one graph.
import { join } from "node:path";
import { asPath, optimizesGraph, targetOfArguments } from "../../engine/index.js";
import { nextPrivateFolder, refuseWhileLocked } from "../../io/index.js";
import { currentGraph, hasAction, routeTargetOf, withoutOptimize } from "../../plan/index.js";
import { nothingToDo } from "../../report/index.js";
import { placeholderIn, UsageError } from "../../support/index.js";
import { onlyOne } from "../inputs/graph-input.js";
import { loadInputs } from "../inputs/load.js";
import { storageOf } from "../sources/target.js";
import { idleDataOptions } from "./check.js";
import { copyGraph } from "./copy.js";
import { graphIdentity, installedEngine, lockPathOf } from "./engine.js";
import { afterRehearsal, withItsCluster } from "./next.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { freePlace } from "./remedies.js";
import { replaysQueries } from "./replay.js";
import { runMigration } from "./run.js";
import { addressOf, engineSite } from "./site.js";
import { onCopy, passTrial, planTrial } from "./trial.js";
import { defaultWorkFolder } from "./work.js";

export async function rehearse(
  given: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { settings } = given;
  const from = settings.source;
  if (given.abandon)
    throw new UsageError(
      "To abandon the migration of a cluster's graph, name the cluster with --config.",
    );
  if (from.kind === "engine") refuseWhileLocked(lockPathOf(graphIdentity(from.name)), from.name);
  const loaded = onlyOne(await loadInputs(settings), "A migration");
  // The engine's planner is asked on the copy.
  const input = { ...loaded, accepted: { ...loaded.accepted, opinion: undefined } };
  const { accepted, routeArguments } = input;
  const engine = installedEngine(settings, routeArguments.location.kind === "standalone");
  const { release } = engine;
  const args = currentGraph({ routeArguments, engine: { release }, schema: input.path });
  if (args.some(placeholderIn))
    throw new UsageError(
      "The options do not tell the engine which graph to export. Name the graph with --target and --graph.",
    );
  const name =
    from.kind === "engine" ? accepted.uri : (storageOf(targetOfArguments(args)) ?? args[1] ?? "");
  const address = addressOf({ name, args, target: accepted.target }, release);
  const identity = address.folder ?? graphIdentity(accepted.uri, accepted.target);
  // Only now is it known which graph a registered name stands for.
  refuseWhileLocked(lockPathOf(identity), name);
  const work =
    given.work ?? defaultWorkFolder(input.id ?? settings.graph ?? accepted.uri, identity);
  const trial = await planTrial({ input, identity, work, release }, given, listener);
  const { plan, migration } = trial;
  if (!migration) {
    listener.diagnose(plan.diagnostics);
    idleDataOptions(given).forEach(listener.warn);
    return { summary: nothingToDo({ plan, isRehearsal: true, work, kind: "none", branches: [] }) };
  }

  const isStandalone = routeArguments.location.kind === "standalone";
  if (
    isStandalone &&
    migration.kind !== "rebuild" &&
    hasAction(migration, "optimize") &&
    !optimizesGraph(release, args)
  )
    listener.warn(
      `The copy gets its indexes, but the real graph will not. ${withoutOptimize(routeTargetOf(plan))}`,
    );

  const folder = nextPrivateFolder(work, "rehearsal");
  const anonymous = { ...settings, access: { ...settings.access, actor: undefined } };
  const options = {
    ...onCopy({ ...given, settings: anonymous }, release),
    to: join(folder, "new.omni"),
  };
  const schema = plan.schemas.before.source;
  const { copy, branches } = await copyGraph(
    { engine, address, schema, folder, options, needsIndexes: replaysQueries(plan, given) },
    listener,
  );
  const site = engineSite(engine, copy, options);
  const subject = { input, site, release, identity: copy.folder ?? "", work: folder, branches };
  const outcome = await runMigration(subject, { ...options, work: folder }, listener);
  if (!("summary" in outcome)) return outcome;
  const summary = await passTrial(trial, { ...outcome.summary, work: folder }, given);
  if (!isStandalone) return { summary: { ...summary, next: withItsCluster(plan, given) } };
  const next = afterRehearsal([plan], given, {
    subject: "graph",
    to:
      migration.kind === "rebuild" && given.to === undefined
        ? freePlace(given, asPath(address.name))
        : undefined,
    isSaved: summary.savedIn !== undefined,
  });
  return { summary: { ...summary, next } };
}
