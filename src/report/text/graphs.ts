import { allChanges, onlyPlan, summarize, worstVerdict, type GraphPlan } from "../../plan/index.js";
import { counted, formatCount, printable, truncate, widthOf } from "../../support/index.js";
import { paragraphs, WIDTH } from "./layout.js";
import { nextText, planBody, planText, verdictLines, type TextOptions } from "./plan.js";

/** Prints the plan of one schema file, or of each graph in a cluster under one verdict. */
export function graphsText(graphs: readonly GraphPlan[], options: TextOptions): string {
  const single = onlyPlan(graphs);
  if (single) return planText(single, options);
  const { colors } = options;
  const plans = graphs.map(({ plan }) => plan);
  const verdict = worstVerdict(graphs);
  const count = plans.filter((plan) => plan.verdict === verdict).length;
  const scope = ` in ${count < plans.length ? `${formatCount(count)} of ` : ""}${counted(plans.length, "graph")}`;
  const headline = paragraphs([
    verdictLines(verdict, summarize(allChanges(graphs)), plans, colors, scope),
  ]);
  const sections = graphs.map(({ id = "", plan }) => {
    const title = `== Graph ${truncate(printable(id), WIDTH - 12)} `;
    return `${colors.bold(title + "=".repeat(WIDTH - widthOf(title)))}\n${planBody(plan, options)}`;
  });
  return (
    [headline, ...sections, ...(plans.length > 1 ? [headline] : [])].join("\n") +
    nextText(plans, options)
  );
}
