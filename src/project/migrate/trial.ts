// Plans the rehearsal of one graph, so that a mistake shows before a large graph is copied.
import type { Release } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import {
  hasDataSteps,
  withEvidenceOf,
  withRouteOf,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import type { MigrationSummary } from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { dataOptions } from "../convert/options.js";
import { runsIn } from "../convert/past-runs.js";
import { onlyOne } from "../inputs/graph-input.js";
import { planInputs } from "../plan.js";
import { prepareSave } from "../saved/save.js";
import { stepsToRun } from "../saved/with-flags.js";
import { migrationFor } from "./assess.js";
import { checkPlaces, failedGate, refuseUnrunnable } from "./check.js";
import { unmarkedMigration } from "./first-journal.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import { again } from "./remedies.js";
import { checkRestoreSource } from "./restore-source.js";
import type { Subject } from "./survey.js";
import { fingerprintOf, hasLoadedWith } from "./work.js";

export interface Trial {
  readonly plan: Plan;
  /** The migration to rehearse, or undefined if the graph has nothing to migrate. */
  readonly migration: Migration | undefined;
  /** Saves the data steps, once the rehearsal has passed. */
  readonly save: (() => Promise<void>) | undefined;
}

export async function planTrial(
  { input, identity, work, release }: Omit<Subject, "site">,
  given: MigrateOptions,
  listener: MigrationListener,
): Promise<Trial> {
  const { accepted } = input;
  const { settings } = given;
  if (accepted.unfinished ?? unmarkedMigration(accepted.uri, identity, accepted.source.text, work))
    throw new InputError(
      `A migration of ${accepted.uri} is unfinished, so it is too late to rehearse.`,
      {
        remedies: [
          {
            sentence: "Finish the migration:",
            command: again(given, [], ["--rehearse", "--save", "--no-replay"]),
          },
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
  if (save && given.rebuild && plan.route.kind !== "rebuild")
    listener.warn(
      "--rebuild is not saved, and the plan does not call for a rebuild. If these steps need one, pass --rebuild and --to in each deploy.",
    );
  if (plan.route.kind === "none" && !given.rebuild && !given.restore)
    return { plan, migration: undefined, save };
  if (plan.removal)
    throw new InputError("This plan removes the graph, so there is nothing to rehearse.");
  refuseUnrunnable(plan);
  const migration = migrationFor(plan, chosen);
  checkRestoreSource({ identity, release }, given, listener.warn);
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
      `The run in ${newest.folder} has already loaded rows with these data steps, so this rehearsal may convert those rows a second time.`,
    );
  if (plan.engine.release !== release)
    listener.warn(
      `The rehearsal runs on engine ${release.name}, which is installed here, and the plan and its route are for ${plan.engine.release.name}. If your cluster runs ${release.name}, pass --engine ${release.name}.`,
    );

  return { plan, migration, save };
}

/** The options for the copy, which uses the installed engine's release whatever the real graph runs. */
export const onCopy = (given: MigrateOptions, release: Release): MigrateOptions => ({
  ...given,
  rehearse: true,
  settings: { ...given.settings, engine: { release, from: "detected" } },
});

function clearedRemarks(plan: Plan, shown: Plan): string[] {
  const stopping = (failedGate(plan)?.changes ?? []).filter((change) =>
    shown.changes.some((one) => one.id === change.id && one.class !== change.class),
  );
  const names = listed(stopping.map(({ entity }) => entityName(entity)));
  return stopping.length > 0
    ? [
        `Approve the change of ${names}. The current rows fit the change, but the real run does not check rows before its gate, so it stops without an approval.`,
      ]
    : [];
}

/**
 * Saves the data steps of a rehearsal that has passed, and adds to its summary the manual route for the same
 * migration.
 */
export async function passTrial(
  { plan, migration, save }: Trial,
  summary: MigrationSummary,
  given: MigrateOptions,
): Promise<MigrationSummary> {
  const isChosen = migration && (hasDataSteps(migration.steps) || given.rebuild);
  await save?.();
  const routed = isChosen ? withRouteOf(plan, migration, dataOptions(given)) : plan;
  const shown = withEvidenceOf(routed, summary.plan.changes);
  return {
    ...summary,
    plan: shown,
    remarks: [...clearedRemarks(plan, shown), ...(summary.remarks ?? [])],
    savedIn: save && plan.saved?.file,
  };
}
