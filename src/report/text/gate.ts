import { worstFirst, type Gate } from "../../plan/index.js";
import { formatCount } from "../../support/index.js";
import { describeQueryFailure } from "../queries.js";
import { hang, type Colors } from "./layout.js";

const MOST_SHOWN = 25;

/** What tripped the gate; nothing if it passes. */
export function gateText({ conditions, failures }: Gate, colors: Colors): string {
  const lines = failures.flatMap(({ id, plan, ...result }) => {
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
            `Engine ${plan.engine.release.name} cannot read ${plan.schemas.after.source.name} as written. See "${plan.routeArguments.program} schema check --fix".`,
          )
        : []),
      ...(result.queries ? hang("  ", describeQueryFailure(plan)) : []),
      ...result.objections.flatMap(({ message }) => hang("  ", message)),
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
  return lines.map((line) => `${line}\n`).join("");
}
