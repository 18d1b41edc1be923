// What a plan says of saved data steps, and of values that an export can bring back.
import type { RestoreCount } from "../data/index.js";
import { entityName } from "../language/index.js";
import {
  newGraphPath,
  planningCommand,
  routeTargetOf,
  type Backup,
  type Change,
  type Plan,
  type SavedStep,
} from "../plan/index.js";
import {
  clip,
  commandLine,
  counted,
  formatCount,
  listed,
  type Command,
  type NextStep,
} from "../support/index.js";

export const stepText = ({ option }: SavedStep): string =>
  clip(commandLine({ words: option }), 2000);

export const placeOfStep = ({ location: { file, line } }: SavedStep): string => `${file}:${line}`;

export const describeLack = ({ savedSteps }: Change): string =>
  savedSteps
    ? "The saved data steps do not cover all of this change."
    : "No data step is saved for this change.";

/** Gives a line for each saved step of a change, and another line if a step is still missing. */
export const describeStepsOf = (change: Change): string[] => [
  ...(change.savedSteps ?? []).map(
    (step) => `Saved step: ${stepText(step)} (${placeOfStep(step)})`,
  ),
  ...(change.lacksStep ? [describeLack(change)] : []),
];

/** Lists the saved steps that run, but that belong to none of the changes shown. */
export function otherSteps({ saved }: Plan, shown: readonly Change[]): SavedStep[] {
  const beside = new Set(shown.flatMap(({ savedSteps = [] }) => savedSteps));
  return saved?.pending?.steps.filter((step) => !beside.has(step)) ?? [];
}

export function savedStepsNotice({ saved }: Plan): string[] {
  const entries = saved?.pending?.chain.legs.length;
  if (!saved || !entries) return [];
  return [
    `The migration runs the data steps of ${counted(entries, "saved entry", "saved entries")} in ${saved.file}${entries > 1 ? ", in order" : ""}.`,
  ];
}

/** `migrate` checks every row itself, and may have been given its data steps as flags. */
export const withoutLackingSteps = (plan: Plan): Plan => ({
  ...plan,
  changes: plan.changes.map((change) =>
    change.lacksStep ? { ...change, lacksStep: false } : change,
  ),
});

export function restoreCommand(plan: Plan, { file }: Backup): Command {
  const target = routeTargetOf(plan);
  const to = plan.route.kind === "rebuild" ? ["--to", newGraphPath(target)] : [];
  return planningCommand("migrate", target, ["--restore", file, ...to]);
}

const needsValues = ({ changes }: Plan, entity: string): boolean =>
  changes.some((change) => change.entity === entity && change.class !== "safe");

export const restoreSteps = (plan: Plan): NextStep[] =>
  (plan.backups ?? []).map((backup, index, all) => {
    const { entities } = backup;
    const names = listed(entities.map(entityName));
    const isSecond = all
      .slice(0, index)
      .some((newer) => newer.entities.some((one) => entities.includes(one)));
    const order = entities.some((entity) => needsValues(plan, entity))
      ? " Restore them in this migration, since a restore cannot replace what a --fill has written."
      : "";
    return {
      sentence: isSecond
        ? `An older migration dropped ${names} too. Restore its values only after the newer ones, since a restore never replaces a value:`
        : `An earlier migration dropped ${names}, and its export still has those values.${order} To bring them back:`,
      command: restoreCommand(plan, backup),
    };
  });

/** What can still be restored once the plan is carried out. `graph` names the result, if the plan's options do not. */
export function laterRestoreSteps(plan: Plan, graph?: readonly string[]): NextStep[] {
  const backups = plan.backups
    ?.map(({ file, entities }) => ({
      file,
      entities: entities.filter((one) => !needsValues(plan, one)),
    }))
    .filter(({ entities }) => entities.length > 0);
  const { route, routeArguments } = plan;
  return restoreSteps({
    ...plan,
    backups,
    route: { ...route, kind: "none" },
    routeArguments: { ...routeArguments, accepted: graph ?? routeArguments.accepted },
  });
}

export function describeRestored({
  entity,
  restored,
  present,
  orphaned,
  refused,
}: RestoreCount): string {
  const unit = entity.includes(".") ? "value" : "row";
  const unplaced = [
    orphaned > 0 && `${formatCount(orphaned)} whose ${unit === "value" ? "row" : "node"} is gone`,
    refused > 0 && `${formatCount(refused)} that would break a type or a constraint of the schema`,
  ].filter((part) => typeof part === "string");
  const rest = unplaced.length > 0 ? ` Not restored: ${listed(unplaced)}.` : "";
  const kept =
    present > 0 ? ` The graph keeps the ${counted(present, unit)} that it has already.` : "";
  return `${entityName(entity)}: ${counted(restored, `${unit} is`, `${unit}s are`)} restored.${kept}${rest}`;
}
