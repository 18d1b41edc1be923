// The step that starts a migration: a rehearsal, or the transform that the rehearsal needs.
import { entityName } from "../language/index.js";
import {
  forWholeCluster,
  isHosted,
  migrateCommand,
  nextCommand,
  replacementsFor,
  routeTargetOf,
  type Change,
  type Plan,
} from "../plan/index.js";
import { clip, flag, listed, type Command, type NextStep } from "../support/index.js";

/** `migrate` never removes a graph, and cannot reach a hosted cluster. */
export const isByHand = (plan: Plan): boolean =>
  plan.removal !== undefined || isHosted(routeTargetOf(plan));

export const withReplacements = (sentence: string, command: Command): NextStep => {
  const replacements = replacementsFor([{ command }]);
  return { sentence: `${sentence}${replacements && ` Replace ${replacements}.`}`, command };
};

interface RehearsalChoices {
  /** The user's transform, which the user has yet to edit. */
  readonly transform?: string;
  readonly saves?: boolean;
}

export function rehearsalStep(plan: Plan, { transform, saves }: RehearsalChoices): NextStep {
  const steps = [...(plan.route.needs?.options.flat() ?? []), ...flag("--transform", transform)];
  // A value that --fill has written can never be restored, so the restore belongs in the same run.
  const restore = flag("--restore", plan.backups?.[0]?.file);
  const restoring = restore.length > 0 ? ", with the dropped values restored" : "";
  const isSaved = saves === true && steps.length > 0 && restore.length === 0;
  const lead = transform === undefined ? "Try" : `Edit ${transform}. Then try`;
  return withReplacements(
    `${lead} the migration on a copy of the graph${restoring}${isSaved ? ", and save its data steps for every environment" : ""}.`,
    migrateCommand(plan, ["--rehearse", ...steps, ...restore, ...(isSaved ? ["--save"] : [])]),
  );
}

/** Each change gets a file of its own, because a saved transform must never be edited for a later change. */
export function transformStep(plan: Plan, first: Change, all: readonly Change[]): NextStep {
  const folder = plan.schemas.after.source.name.replace(/[^/\\]*$/, "");
  const stem = clip(entityName(first.entity), 40).replace(/\W+/g, "-").toLowerCase();
  const names = listed(
    [...new Set(all.map(({ entity }) => clip(entityName(entity), 80)))],
    "and",
    4,
  );
  return {
    sentence: `Write a transform that makes the rows fit the change of ${names}. This command writes a template to edit:`,
    command: nextCommand(
      "transform",
      plan,
      [],
      ["--out", `${folder}migrations/${stem}-${first.id.slice(0, 6)}.mjs`],
    ),
  };
}

const needsDataSteps = ({ route: { needs } }: Plan): boolean =>
  needs !== undefined && needs.options.length + needs.transformed.length > 0;

/** Returns undefined if there is nothing to migrate, or if `migrate` cannot carry the plans out. */
export function migrationStep(plans: readonly Plan[], saves: boolean): NextStep | undefined {
  const changing = plans.filter(
    ({ route, queries }) => route.kind !== "none" || queries?.removed[0],
  );
  const isBlocked = (plan: Plan): boolean =>
    isByHand(plan) || (plan.route.kind !== "none" && plan.route.steps.length === 0);
  const plan = changing.find(needsDataSteps) ?? changing[0];
  if (!plan || changing.some(isBlocked)) return undefined;
  const transformed = plan.route.needs?.transformed ?? [];
  if (transformed[0]) return transformStep(plan, transformed[0], transformed);
  // Data steps are given for one graph at a time.
  if (plans.length === 1 || needsDataSteps(plan)) return rehearsalStep(plan, { saves });
  return withReplacements(
    "Try the migration on a copy of the cluster.",
    forWholeCluster(migrateCommand(plan, ["--rehearse"])),
  );
}
