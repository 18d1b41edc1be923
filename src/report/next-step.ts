// The one thing to do next.
import {
  awaitsRebuildApproval,
  liftable,
  planningCommand,
  routeTargetOf,
  unapproved,
  type Plan,
} from "../plan/index.js";
import { capitalized, counted, type NextStep } from "../support/index.js";
import { STUCK_STEPS } from "./phrases.js";

export function hintsStep(plan: Plan): NextStep {
  const { words } = planningCommand("rename", routeTargetOf(plan), plan.routeArguments.queries);
  const ordered = words.toSpliced(3, 0, "--suggested");
  return {
    sentence:
      plan.suggestions.length === 1
        ? "If the rename is real, write its hint."
        : "If the renames are real, write their hints.",
    command: { words: ordered },
  };
}

function finishStep(plan: Plan): NextStep {
  const options = plan.unfinished?.options;
  return {
    sentence: `Finish the migration.${options ? "" : " Add the data options that it began with, if it had any."}`,
    command: planningCommand("migrate", routeTargetOf(plan), options),
  };
}

export function nextStep(plan: Plan): NextStep | undefined {
  const {
    route,
    routeArguments: { program },
  } = plan;
  const [first] = route.steps;
  if (plan.unfinished) return finishStep(plan);
  if (plan.suggestions.length > 0) return hintsStep(plan);
  if (plan.saved?.fault) return { sentence: STUCK_STEPS };
  if (!first) return undefined;
  if (
    ["rename", "respell"].includes(first.action) ||
    (first.action === "manual" && first.task === "mend-queries")
  )
    return { sentence: first.description, command: first.command };
  const open = unapproved(plan).filter(
    (change) => change.class === "breaking" || change.policy === "block",
  ).length;
  const then = route.steps.some(({ action }) => action === "convert")
    ? `try the route with "${program} schema migrate --rehearse"`
    : "follow the route below";
  return {
    sentence:
      open > 0
        ? `Approve or undo the ${counted(open, "risky change")}, then ${then}.`
        : `${capitalized(then)}.`,
  };
}

function rebuildStep(plan: Plan): NextStep {
  const { words } = planningCommand("approve", routeTargetOf(plan), ["--reason", "WHY"]);
  const way =
    plan.route.kind === "rebuild"
      ? "This plan needs a rebuild, which loses the graph's history. To accept that, approve the rebuild"
      : "The engine takes this plan only in stages, and an older engine may need a rebuild. To accept either, approve the rebuild";
  return {
    sentence: `${way}. Replace WHY with your reason:`,
    command: { words: words.toSpliced(3, 0, "--rebuild") },
  };
}

/** Past this many, the review is the better way. */
const MOST_IDS = 40;

/** The commands that would get a graph through the gate. */
export function gateSteps(plan: Plan): NextStep[] {
  const { gate } = plan;
  const ids = [...new Set(liftable(plan).map(({ id }) => id))];
  const target = routeTargetOf(plan);
  const { words } = planningCommand("approve", target, ["--reason", "WHY"]);
  const approval =
    ids.length > MOST_IDS
      ? {
          sentence:
            "Approve what is meant in the review: f filters, and A approves all that it shows.",
          command: planningCommand("review", target),
        }
      : {
          sentence: `If ${ids.length === 1 ? "it is" : "they are"} meant, approve, with your reason for WHY.`,
          command: { words: words.toSpliced(3, 0, ...ids) },
        };
  const mending = plan.route.steps.filter(
    ({ action }) =>
      (action === "rename" && gate.queries) || (action === "respell" && gate.unreadable),
  );
  return [
    ...(gate.unfinished ? [finishStep(plan)] : []),
    ...(gate.changes.some(({ id }) => plan.explained.has(id)) ? [hintsStep(plan)] : []),
    ...mending.map(({ description, command }) => ({ sentence: description, command })),
    ...(ids.length > 0 ? [approval] : []),
    ...(awaitsRebuildApproval(plan) ? [rebuildStep(plan)] : []),
  ];
}
