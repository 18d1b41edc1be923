import { worstFirst } from "../../changes/classes.js";
import { checkGate, hasFailed, type Condition } from "../../plan/gate.js";
import type { GraphPlan } from "../../plan/plan.js";
import { formatCount } from "../../text/words.js";
import { hang, type Colors } from "./layout.js";

const MOST_SHOWN = 25;

/** What tripped the gate; nothing if it passes. */
export function gateText(
  plans: readonly GraphPlan[],
  conditions: readonly Condition[],
  colors: Colors,
): string {
  const failures = plans.flatMap(({ id, plan }) => {
    const result = checkGate(plan, conditions);
    if (!hasFailed(result)) return [];
    const hidden = result.changes.length - MOST_SHOWN;
    return [
      ...hang(
        "",
        `The gate --fail-on ${conditions.join()} failed${id === undefined ? "" : ` for graph ${id}`}:`,
        colors.red,
      ),
      ...(result.unreadable
        ? hang(
            "  ",
            `Engine ${plan.engine.release.name} cannot read ${plan.schemas.after.source.name} as written. See "omnigraph schema check --fix".`,
          )
        : []),
      ...worstFirst(result.changes)
        .slice(0, MOST_SHOWN)
        .flatMap((change) =>
          hang(
            `  ${change.id}  `,
            `${change.entity}: ${change.rule} (${change.class}${change.inPlace ? "" : ", refused"})`,
          ),
        ),
      ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more.`] : []),
    ];
  });
  return failures.map((line) => `${line}\n`).join("");
}
