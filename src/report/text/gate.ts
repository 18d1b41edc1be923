import { failedPlans, worstFirst, type GraphPlan } from "../../plan/index.js";
import { formatCount } from "../../support/index.js";
import { describeHintEntry } from "../entries.js";
import { gateSteps } from "../next-step.js";
import { STUCK_STEPS, UNFINISHED } from "../phrases.js";
import { describeQueryFailure, describeRemovedQueries } from "../queries.js";
import { hang, type Colors } from "./layout.js";
import { stepLines } from "./plan.js";

const MOST_SHOWN = 25;

/** What tripped the gate; nothing if it passes. */
export function gateText(plans: readonly GraphPlan[], colors: Colors): string {
  const lines = failedPlans(plans).flatMap(({ id, plan }) => {
    const { gate } = plan;
    const { conditions } = gate;
    const changes = gate.changes.filter((change) => !plan.explained.has(change.id));
    const hidden = changes.length - MOST_SHOWN;
    return [
      ...hang(
        "",
        `The gate${conditions.length > 0 ? ` --fail-on ${conditions.join()}` : ""} failed${id === undefined ? "" : ` for graph ${id}`}:`,
        colors.red,
      ),
      ...(gate.unreadable
        ? hang(
            "  ",
            `Engine ${plan.engine.release.name} cannot read ${plan.schemas.after.source.name} as written. See "${plan.routeArguments.program} schema check --fix".`,
          )
        : []),
      ...(gate.unfinished ? hang("  ", UNFINISHED) : []),
      ...(gate.savedSteps ? hang("  ", STUCK_STEPS) : []),
      ...(gate.queries ? hang("  ", describeQueryFailure(plan)) : []),
      ...(gate.removesQueries ? hang("  ", describeRemovedQueries(plan)) : []),
      ...gate.objections.flatMap(({ message }) => hang("  ", message)),
      ...(changes.length < gate.changes.length ? hang("  ", describeHintEntry(plan)) : []),
      ...worstFirst(changes)
        .slice(0, MOST_SHOWN)
        .flatMap((change) =>
          hang(
            `  ${change.id}  `,
            `${change.entity}: ${change.rule} (${change.class}${change.inPlace ? "" : ", refused"}${change.policy === "block" ? ", blocked" : ""})`,
          ),
        ),
      ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more.`] : []),
      ...gateSteps(plan).flatMap((step) => stepLines(step, colors)),
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}
