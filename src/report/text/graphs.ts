import { allChanges, onlyPlan, summarize, worstVerdict, type GraphPlan } from "../../plan/index.js";
import { counted, printable, truncate, widthOf } from "../../support/index.js";
import { describeCounts, headlineAlerts, unreadableNotice } from "../phrases.js";
import { hang, WIDTH } from "./layout.js";
import { planText, verdictLabel, type TextOptions } from "./plan.js";

/** The plan of one schema file, or of each graph in a cluster under one verdict. */
export function graphsText(plans: readonly GraphPlan[], options: TextOptions): string {
  const single = onlyPlan(plans);
  if (single) return planText(single, options);
  const { colors } = options;
  const changes = allChanges(plans);
  const unreadable = plans.find(({ plan }) => !plan.readable);
  const headline = [
    `${verdictLabel(worstVerdict(plans), colors)}: ${describeCounts(summarize(changes))} in ${counted(plans.length, "graph")}${headlineAlerts(plans.map(({ plan }) => plan))}`,
    ...(unreadable ? hang("", unreadableNotice(unreadable.plan)) : []),
  ];
  const sections = plans.map(({ id = "", plan }) => {
    const title = `== Graph ${truncate(printable(id), WIDTH - 12)} `;
    return `${colors.bold(title + "=".repeat(WIDTH - widthOf(title)))}\n${planText(plan, options)}`;
  });
  return [
    `${headline.join("\n")}\n`,
    ...sections,
    ...(plans.length > 1 ? [`${headline[0] ?? ""}\n`] : []),
  ].join("\n");
}
