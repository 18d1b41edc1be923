import {
  failedPlans,
  openRenames,
  worstFirst,
  type GraphPlan,
  type Plan,
} from "../../plan/index.js";
import { counted, formatCount } from "../../support/index.js";
import { gateSteps } from "../next-step.js";
import { engineName, STUCK_STEPS, UNFINISHED } from "../phrases.js";
import { describeQueryFailure, describeRemovedQueries } from "../queries.js";
import { hang, paragraphs, type Colors } from "./layout.js";
import { nextStepLines } from "./steps.js";

const MOST_SHOWN = 25;

function causeLines(plan: Plan): string[] {
  const { gate, explained } = plan;
  const changes = gate.changes.filter(({ id }) => !explained.has(id));
  const hidden = changes.length - MOST_SHOWN;
  const renames = counted(
    openRenames(plan).likely.length,
    "likely rename is",
    "likely renames are",
  );
  const sentences = [
    gate.unreadable &&
      `${engineName(plan.engine)} cannot read ${plan.schemas.after.source.name} as written.`,
    gate.unfinished && UNFINISHED,
    gate.savedSteps && STUCK_STEPS,
    gate.queries && describeQueryFailure(plan),
    gate.removesQueries && describeRemovedQueries(plan),
    ...gate.objections.map(({ message }) => message),
    changes.length < gate.changes.length && `${renames} not recorded.`,
  ];
  return [
    ...sentences.flatMap((sentence) => (sentence ? hang("  ", sentence) : [])),
    ...worstFirst(changes)
      .slice(0, MOST_SHOWN)
      .flatMap((change) =>
        hang(
          `  ${change.id}  `,
          `${change.entity}: ${change.rule} (${change.class}${change.inPlace ? "" : ", refused"}${change.policy === "block" ? ", blocked" : ""})`,
        ),
      ),
    ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more.`] : []),
  ];
}

/** Says what failed the gate, and how to pass it. The text is empty if the gate passes. */
export function gateText(plans: readonly GraphPlan[], colors: Colors): string {
  const failed = failedPlans(plans);
  const causes = failed.map(({ id, plan }) => {
    const { conditions } = plan.gate;
    const name = conditions.length > 0 ? ` --fail-on ${conditions.join()}` : "";
    return [
      ...hang(
        "",
        `The gate${name} failed${id === undefined ? "" : ` for graph ${id}`}:`,
        colors.red,
      ),
      ...causeLines(plan),
    ];
  });
  const steps = failed.flatMap(({ plan }) => gateSteps(plan));
  return paragraphs([...causes, nextStepLines(steps, colors)]);
}
