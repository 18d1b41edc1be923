// Runs a migration on a scratch copy of a graph.
import { join } from "node:path";
import { optimizesGraph, targetOfArguments } from "../../engine/index.js";
import { nextPrivateFolder, refuseWhileLocked } from "../../io/index.js";
import {
  currentGraph,
  hasAction,
  hasDataSteps,
  PLACEHOLDERS,
  routeTargetOf,
  withoutOptimize,
  withRouteOf,
} from "../../plan/index.js";
import { nothingToDo } from "../../report/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { dataOptions } from "../convert/options.js";
import { runsIn } from "../convert/past-runs.js";
import { onlyOne } from "../inputs/graph-input.js";
import { loadInputs } from "../inputs/load.js";
import { planInputs } from "../plan.js";
import { prepareSave } from "../saved/save.js";
import { stepsToRun } from "../saved/with-flags.js";
import { storageOf } from "../sources/target.js";
import { checkPlaces, idleDataOptions, refuseUnrunnable } from "./check.js";
import { copyGraph } from "./copy.js";
import { graphIdentity, installedEngine, lockPathOf } from "./engine.js";
import { unmarkedMigration } from "./first-journal.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { again } from "./remedies.js";
import { checkRestoreSource } from "./restore-source.js";
import { migrationFor, runMigration } from "./run.js";
import { addressOf, engineSite } from "./site.js";
import { defaultWorkFolder, fingerprintOf, hasLoadedWith } from "./work.js";

export async function rehearse(
  given: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { settings } = given;
  const from = settings.source;
  if (given.abandon)
    throw new UsageError("A cluster's graph is migrated by hand, so there is nothing to abandon.");
  if (from.kind === "engine") refuseWhileLocked(lockPathOf(graphIdentity(from.name)), from.name);
  const loaded = onlyOne(await loadInputs(settings), "A migration");
  // The engine's planner is asked on the copy.
  const input = { ...loaded, accepted: { ...loaded.accepted, opinion: undefined } };
  const { accepted, routeArguments } = input;
  const engine = installedEngine(settings, routeArguments.location.kind === "standalone");
  const { release } = engine;
  const args = currentGraph({ routeArguments, engine: { release }, schema: input.path });
  if (args.some((word) => word in PLACEHOLDERS))
    throw new UsageError(
      "The engine cannot export the graph by what is given. Name it with --target NAME --graph ID.",
    );
  const name =
    from.kind === "engine" ? accepted.uri : (storageOf(targetOfArguments(args)) ?? args[1] ?? "");
  const address = addressOf({ name, args, target: accepted.target }, release);
  const identity = address.folder ?? graphIdentity(accepted.uri, accepted.target);
  // Only now is it known which graph a registered name stands for.
  refuseWhileLocked(lockPathOf(identity), name);
  const work =
    given.work ?? defaultWorkFolder(input.id ?? settings.graph ?? accepted.uri, identity);
  if (accepted.unfinished ?? unmarkedMigration(accepted.uri, identity, accepted.source.text, work))
    throw new InputError(
      `A migration of ${accepted.uri} is unfinished, so it is too late to rehearse.`,
      {
        remedies: [
          { sentence: "Finish the migration:", command: again(given, [], ["--rehearse"]) },
        ],
      },
    );

  const { plan } = onlyOne(await planInputs([input], settings), "A migration");
  const chosen = stepsToRun(plan, given);
  const save =
    given.save && plan.changes.length > 0
      ? await prepareSave(plan, input.path, given, listener.warn)
      : undefined;
  if (given.save && !save)
    listener.warn(
      "--save has no effect here: the flags hold no new data step for a change that the graph lacks.",
    );
  if (plan.route.kind === "none" && !given.rebuild && !given.restore) {
    listener.diagnose(plan.diagnostics);
    idleDataOptions(given).forEach(listener.warn);
    return { summary: nothingToDo({ plan, isRehearsal: true, work, kind: "none", branches: [] }) };
  }
  if (plan.removal)
    throw new InputError("This plan removes the graph, so there is nothing to rehearse.");
  // A mistake should show before a large graph is copied.
  refuseUnrunnable(plan);
  const migration = migrationFor(plan, chosen);
  checkRestoreSource(identity, given, listener.warn);
  checkPlaces(identity, work, undefined);
  const newest = runsIn(work).find(({ journal }) => journal.graph === identity && !journal.to);
  if (
    newest &&
    hasDataSteps(migration.steps) &&
    hasLoadedWith(
      newest,
      fingerprintOf(
        plan.schemas.after.source,
        given,
        plan.saved?.pending?.chain.legs.flatMap(({ entry }) => entry ?? []),
      ),
    )
  )
    listener.warn(
      `The run in ${newest.folder} has loaded rows with these data steps already, so this rehearsal may convert those rows a second time.`,
    );
  if (plan.engine.release !== release)
    listener.warn(
      `The rehearsal runs on engine ${release.name}, which is installed here, and the plan and its route are for ${plan.engine.release.name}. If your cluster runs ${release.name}, pass --engine ${release.name}.`,
    );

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
  const options: MigrateOptions = {
    ...given,
    rehearse: true,
    settings: {
      ...settings,
      engine: { release, from: "flag" },
      access: { ...settings.access, actor: undefined },
    },
    to: join(folder, "new.omni"),
  };
  const { copy, branches } = await copyGraph({ engine, address, plan, folder, options }, listener);
  const site = engineSite(engine, copy, options);
  const subject = { input, site, release, identity: copy.folder ?? "", work: folder, branches };
  const outcome = await runMigration(subject, { ...options, work: folder }, listener);
  if (!("summary" in outcome)) return outcome;
  // A cluster's graph is migrated by hand, so its route must be the one that was rehearsed.
  const isChosen = hasDataSteps(migration.steps) || given.rebuild;
  const routed = isChosen ? withRouteOf(plan, migration, dataOptions(given)) : plan;
  await save?.();
  const savedIn = save && plan.saved?.file;
  return { summary: { ...outcome.summary, plan: routed, work: folder, savedIn } };
}
