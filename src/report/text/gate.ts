import { worstFirst, type Gate } from "../../plan/index.js";
import { formatCount } from "../../support/index.js";
import { describeHintEntry } from "../entries.js";
import { gateSteps } from "../next-step.js";
import { UNFINISHED } from "../phrases.js";
import { describeQueryFailure } from "../queries.js";
import { hang, type Colors } from "./layout.js";
import { stepLines } from "./plan.js";

const MOST_SHOWN = 25;

/** What tripped the gate; nothing if it passes. */
export function gateText(gate: Gate, colors: Colors): string {
  const { conditions, failures } = gate;
  const lines = failures.flatMap((result) => {
    const { id, plan } = result;
    const changes = result.changes.filter((change) => !plan.explained.has(change.id));
    const hidden = changes.length - MOST_SHOWN;
    return [
      ...hang(
        "",
        `The gate${conditions.length > 0 ? ` --fail-on ${conditions.join()}` : ""} failed${id === undefined ? "" : ` for graph ${id}`}:`,
        colors.red,
      ),
      ...(result.unreadable
        ? hang(
            "  ",
            `Engine ${plan.engine.release.name} cannot read ${plan.schemas.after.source.name} as written. See "${plan.routeArguments.program} schema check --fix".`,
          )
        : []),
      ...(result.unfinished ? hang("  ", UNFINISHED) : []),
      ...(result.queries ? hang("  ", describeQueryFailure(plan)) : []),
      ...result.objections.flatMap(({ message }) => hang("  ", message)),
      ...(changes.length < result.changes.length ? hang("  ", describeHintEntry(plan)) : []),
      ...worstFirst(changes)
        .slice(0, MOST_SHOWN)
        .flatMap((change) =>
          hang(
            `  ${change.id}  `,
            `${change.entity}: ${change.rule} (${change.class}${change.inPlace ? "" : ", refused"}${change.policy === "block" ? ", blocked" : ""})`,
          ),
        ),
      ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more.`] : []),
      ...gateSteps(result, gate).flatMap((step) => stepLines(step, colors)),
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}
