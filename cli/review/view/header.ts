import { unapproved, type Plan } from "../../../src/plan/index.js";
import {
  CLASS_COLORS,
  describeCounts,
  engineAnswer,
  sideEffectsOf,
  shortenPath,
  TITLES,
  unreadableNotice,
} from "../../../src/report/index.js";
import { counted, formatCount } from "../../../src/support/index.js";
import type { State } from "../state.js";
import { segment, spread, type Line } from "./line.js";

function planHeader(plan: Plan, width: number): Line[] {
  const open = unapproved(plan).length;
  const verdict = segment(` ${TITLES[plan.verdict].toUpperCase()} `, {
    color: CLASS_COLORS[plan.verdict],
    inverse: true,
    bold: true,
  });
  const warnings =
    plan.diagnostics.length > 0
      ? [segment(` ${counted(plan.diagnostics.length, "warning")} (w)`, { color: "yellow" })]
      : [];
  return [
    spread(
      [verdict, segment(` ${[describeCounts(plan.summary), ...sideEffectsOf([plan])].join("; ")}`)],
      [
        segment(` ${formatCount(open)} unapproved`, {
          color: open > 0 ? "yellow" : "green",
          bold: true,
        }),
      ],
      width,
    ),
    spread(
      [
        segment(engineAnswer(plan) || `Nothing differs from ${plan.uri}.`, {
          color: plan.supported ? undefined : "magenta",
        }),
      ],
      warnings,
      width,
    ),
    [
      segment(
        `${shortenPath(plan.uri, width / 2 - 2)} → ${shortenPath(plan.schemas.after.source.name, width / 2 - 2)}`,
        { dim: true },
      ),
    ],
    ...(plan.readable ? [] : [[segment(unreadableNotice(plan), { color: "yellow" })]]),
  ];
}

export function headerLines({ plan, failure, size }: State): Line[] {
  if (plan && !failure) return planHeader(plan, size.columns);
  return [
    [
      segment(" ERROR ", { color: "red", inverse: true, bold: true }),
      segment(" no plan can be made"),
    ],
    [segment("Fix the file and save it. The plan is then made again.")],
  ];
}
