// What a plan says of saved data steps, and of values that an export can bring back.
import type { RestoreCount } from "../data/index.js";
import { entityName } from "../language/index.js";
import {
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

/** A line for each saved step, and one if a step is still missing. */
export const describeStepsOf = (change: Change): string[] => [
  ...(change.savedSteps ?? []).map(
    (step) => `Saved step: ${stepText(step)} (${placeOfStep(step)})`,
  ),
  ...(change.lacksStep ? [describeLack(change)] : []),
];

/** The steps that run, but stand beside none of these changes. */
export function otherSteps({ saved }: Plan, shown: readonly Change[]): SavedStep[] {
  const beside = new Set(shown.flatMap(({ savedSteps = [] }) => savedSteps));
  return saved?.pending?.steps.filter((step) => !beside.has(step)) ?? [];
}

export function savedStepsNotice({ saved }: Plan): string[] {
  const entries = saved?.pending?.chain.legs.length;
  if (!saved || !entries) return [];
  return [
    `This uses the data steps of ${counted(entries, "saved entry", "saved entries")} in ${saved.file}${entries > 1 ? ", in order" : ""}.`,
  ];
}

export const howToSave = ({ changes, routeArguments: { program } }: Plan): string[] =>
  changes.some(({ lacksStep }) => lacksStep)
    ? [
        `Try data steps with "${program} schema migrate --rehearse". Once that passes, add --save, so that every environment gets the same steps.`,
      ]
    : [];

export const restoreCommand = (plan: Plan, { file }: Backup): Command =>
  planningCommand("migrate", routeTargetOf(plan), ["--restore", file]);

export const restoreSteps = (plan: Plan): NextStep[] =>
  (plan.backups ?? []).map((backup) => ({
    sentence: `An earlier migration dropped ${listed(backup.entities.map(entityName))}, and its export still has those values. To bring them back:`,
    command: restoreCommand(plan, backup),
  }));

export function describeRestored({
  entity,
  restored,
  present,
  orphaned,
  refused,
}: RestoreCount): string {
  const unit = entity.includes(".") ? "value" : "row";
  const unplaced = [
    present > 0 && `${formatCount(present)} where the graph has a ${unit} already`,
    orphaned > 0 && `${formatCount(orphaned)} whose ${unit === "value" ? "row" : "node"} is gone`,
    refused > 0 && `${formatCount(refused)} that the schema refuses now`,
  ].filter((part) => typeof part === "string");
  const rest = unplaced.length > 0 ? ` Not placed: ${listed(unplaced)}.` : "";
  return `${entityName(entity)}: ${counted(restored, `${unit} is`, `${unit}s are`)} restored.${rest}`;
}
