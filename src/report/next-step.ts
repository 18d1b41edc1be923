// What the user must do before a plan can be migrated, and the migration itself.
import { entityName } from "../language/index.js";
import {
  approvalsToPass,
  awaitsRebuildApproval,
  discardsData,
  forWholeCluster,
  gateOf,
  isAssumed,
  migrateCommand,
  migrationConditions,
  namesOfRename,
  nextCommand,
  openRenames,
  type Change,
  type CommandOrigin,
  type Plan,
} from "../plan/index.js";
import { counted, groupBy, listed, PLACEHOLDERS, type NextStep } from "../support/index.js";
import { STUCK_STEPS } from "./phrases.js";
import { isByHand, migrationStep } from "./rehearsal-step.js";

const REASON = ["--reason", PLACEHOLDERS.REASON];

/** With more changes than this to approve, the review screen is easier than one command. */
const MOST_APPROVED = 40;

/** A rename comes before every other step, because it changes what the other steps are. */
export function renameSteps(plan: Plan): NextStep[] {
  const { likely, lessSure } = openRenames(plan);
  const first = likely[0] ?? lessSure[0];
  if (!first) return [];
  if (likely.length > 1)
    return [
      {
        sentence: `If the ${counted(likely.length, "likely rename")} are real, record them. That keeps their data, and updates the queries.`,
        command: nextCommand("rename", plan, ["--suggested"]),
      },
    ];
  const [old, now] = namesOfRename(first, plan.schemas);
  return [
    {
      sentence: `If you renamed ${old} to ${now}, record the rename. That keeps its data, and updates the queries.`,
      command: nextCommand("rename", plan, [old, now]),
    },
  ];
}

/** Tells the user how to get past a possible rename that is a real drop. */
export function dropSteps(plan: Plan): NextStep[] {
  const { likely, lessSure } = openRenames(plan);
  const first = likely[0] ?? lessSure[0];
  const drop = plan.changes.find(({ entity }) => entity === first?.droppedEntity);
  if (!drop || likely.length > 1) return [];
  return [
    {
      sentence: `If ${entityName(drop.entity)} is not renamed, and its data may be deleted, approve the drop instead:`,
      command: nextCommand("approve", plan, namesOfChanges([drop], plan), REASON),
    },
  ];
}

function finishStep(plan: Plan): NextStep {
  const options = plan.unfinished?.options;
  return {
    sentence: `Finish the migration.${options ? "" : " If it began with data options such as --fill, add the same options."}`,
    command: migrateCommand(plan, options),
  };
}

/** To rewrite a file for a release that is only assumed can make it unreadable for the real engine. */
export function unreadableSteps(plan: Plan): NextStep[] {
  if (plan.readable) return [];
  if (isAssumed(plan.engine))
    return [
      {
        sentence: `Name your engine's release, because the right fix depends on it. The engine's "omnigraph version" prints the release.`,
        command: nextCommand("plan", plan, [], ["--engine", PLACEHOLDERS.RELEASE]),
      },
    ];
  const fix = plan.route.steps.find(({ action }) => action === "respell");
  return [
    fix
      ? { sentence: fix.description, command: fix.command }
      : { sentence: "Edit the lines that the warnings name, so that the engine can parse them." },
  ];
}

const querySteps = (plan: Plan): NextStep[] =>
  plan.route.steps.flatMap((step) => {
    if (step.action === "rename")
      return { sentence: step.description, command: nextCommand("rename", plan) };
    return step.action === "manual" && step.task === "mend-queries"
      ? { sentence: step.description }
      : [];
  });

/** The gate also fails on queries that the schema change does not affect, which the route does not mention. */
function queryGateSteps(plan: Plan): NextStep[] {
  const steps = querySteps(plan);
  if (steps.length > 0) return steps;
  const { broken = [], unchecked = [] } = plan.queries ?? {};
  const places = [
    ...broken.map(({ file, line }) => `${file}:${line}`),
    ...unchecked.map(({ file }) => file),
  ];
  return [
    {
      sentence:
        places.length > 0
          ? `Fix the queries in ${listed(places, "and", 4)}.`
          : 'Add or restore the query files, or name them with "queries" in the project file.',
    },
  ];
}

/**
 * A drop goes by its entity, which is easier to read than its id. Any other change goes by its id, because an old
 * command must not approve a worse change to the same entity.
 */
function namesOfChanges(changes: readonly Change[], plan: Plan): string[] {
  const byName = groupBy(plan.changes, ({ entity }) => entityName(entity));
  const nameOf = (change: Change): string => {
    const name = entityName(change.entity);
    return discardsData(change) && byName.get(name)?.length === 1 ? name : change.id;
  };
  return [...new Set(changes.map(nameOf))];
}

/** A new storage root drops every type as far as a plan can tell, even if a rebuild has copied the data there. */
function movedRootSteps(changes: readonly Change[], plan: Plan): NextStep[] {
  const lead = 'If "schema migrate --to" has copied the data to the new root';
  return [
    plan.routeArguments.keepsSnapshots
      ? {
          sentence: `${lead}, record that root:`,
          command: forWholeCluster(nextCommand("accept", plan)),
        }
      : {
          sentence: `${lead}, approve the move and give a reason:`,
          command: nextCommand("approve", plan, namesOfChanges(changes, plan), REASON),
        },
  ];
}

function approvalSteps(changes: readonly Change[], plan: Plan): NextStep[] {
  if (changes.length === 0) return [];
  if (changes.length > MOST_APPROVED)
    return [
      {
        sentence: `Review the ${counted(changes.length, "change")} that need an approval. On that screen, f filters the list, and A approves every change in it.`,
        command: nextCommand("review", plan),
      },
    ];
  const [these, them] =
    changes.length === 1 ? ["this change", "the change"] : ["these changes", "the changes"];
  if (plan.removal?.kind === "storage") return movedRootSteps(changes, plan);
  const goal = changes.every(discardsData)
    ? "To delete the data anyway"
    : `To make ${these} anyway`;
  return [
    {
      sentence: `${goal}, approve ${them} and give a reason:`,
      command: nextCommand("approve", plan, namesOfChanges(changes, plan), REASON),
    },
  ];
}

/** The approvals without which `migrate` would stop. It has a gate even where the project sets none. */
export const migrationApprovalSteps = (plan: Plan): NextStep[] =>
  approvalSteps(approvalsToPass(plan, gateOf(plan, migrationConditions(plan.gate))), plan);

function rebuildSteps(plan: Plan): NextStep[] {
  if (!awaitsRebuildApproval(plan)) return [];
  const risk =
    plan.route.kind === "rebuild"
      ? "To accept the loss of the graph's history"
      : "The engine takes this plan only in stages, and an older engine may need a rebuild. To accept either";
  return [
    {
      sentence: `${risk}, approve the rebuild and give a reason:`,
      command: nextCommand("approve", plan, ["--rebuild"], REASON),
    },
  ];
}

/** Lists what must be done before the migration, in order. */
function stepsBeforeMigration(plan: Plan): NextStep[] {
  if (plan.unfinished) return [finishStep(plan)];
  if (plan.pendingSwitch) return [{ sentence: plan.pendingSwitch.sentence }];
  return [
    ...renameSteps(plan),
    ...(plan.saved?.fault ? [{ sentence: STUCK_STEPS }] : []),
    ...unreadableSteps(plan),
    ...querySteps(plan),
    ...(plan.objections.length > 0 ? [] : migrationApprovalSteps(plan)),
    ...rebuildSteps(plan),
  ];
}

/** Lists the steps that would get a graph through the gate that it fails. */
export function gateSteps(plan: Plan): NextStep[] {
  const { gate } = plan;
  if (gate.unfinished) return [finishStep(plan)];
  // Recording a rename changes what is left to fix and to approve.
  const renames = renameSteps(plan);
  if (renames.length > 0) return [...renames, ...dropSteps(plan)];
  return [
    ...(gate.unreadable ? unreadableSteps(plan) : []),
    ...(gate.queries ? queryGateSteps(plan) : []),
    ...approvalSteps(approvalsToPass(plan), plan),
    ...rebuildSteps(plan),
  ];
}

export interface Next {
  readonly step: NextStep;
  /** What to do instead, if the step is a rename that the user did not mean. */
  readonly otherwise?: NextStep;
  /** True if more must be done before the migration. */
  readonly isPreparation: boolean;
}

/** Chooses the one thing to do next, for one schema or for all the graphs of a cluster. */
export function nextOf(plans: readonly Plan[], saves = false): Next | undefined {
  for (const plan of plans) {
    const [step] = stepsBeforeMigration(plan);
    if (!step) continue;
    if (plan.unfinished ?? plan.pendingSwitch) return { step, isPreparation: false };
    const isPreparation = plan.route.kind !== "none" && !isByHand(plan);
    return { step, otherwise: dropSteps(plan)[0], isPreparation };
  }
  const step = migrationStep(plans, saves);
  return step && { step, isPreparation: false };
}

/** This step follows a command that has edited the schema, the queries or the approvals. */
export function planAgainStep(origin: CommandOrigin, isWholeCluster: boolean): NextStep {
  const command = nextCommand("plan", origin);
  return {
    sentence: "Check the plan again:",
    command: isWholeCluster ? forWholeCluster(command) : command,
  };
}
