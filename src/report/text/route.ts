// How a plan is carried out: in short, and as the steps to follow by hand.
import type { Change, Plan, Route, RouteStep } from "../../plan/index.js";
import { formatCount, groupBy, listed } from "../../support/index.js";
import { otherSteps, placeOfStep, restoreSteps, stepText } from "../data-steps.js";
import { outlookOf } from "../outlook.js";
import { describeForcing, FORCED_BY } from "../phrases.js";
import { WIDTH, type Colors } from "./layout.js";
import { linesOfStep, painted, proseLines, type StepLine } from "./steps.js";

const MOST_FORCING = 25;
const MOST_NAMED = 3;

function forcingLines(forcedBy: readonly Change[], width: number, isVerbose: boolean): StepLine[] {
  if (forcedBy.length === 0) return [];
  if (!isVerbose && forcedBy.length > MOST_NAMED) {
    const rules = Array.from(
      groupBy(forcedBy, ({ rule }) => rule),
      ([rule, { length }]) => `${rule} (${formatCount(length)})`,
    );
    return proseLines("", `${FORCED_BY} ${listed(rules)}.`, width);
  }
  const hidden = forcedBy.length - MOST_FORCING;
  return [
    { text: FORCED_BY },
    ...forcedBy
      .slice(0, MOST_FORCING)
      .flatMap((change) => proseLines(`  ${change.id}  `, describeForcing(change), width)),
    ...(hidden > 0 ? [{ text: `  …and ${formatCount(hidden)} more, which --json lists.` }] : []),
  ];
}

/** Says what the migration does to the graph, and what could make it cheaper. */
export function outlookLines(plan: Plan, width: number, isVerbose = false): StepLine[] {
  const { summary, forcedBy, caveats } = outlookOf(plan, isVerbose);
  if (summary === "") return [];
  return [
    ...proseLines("", summary, width),
    ...forcingLines(forcedBy, width, isVerbose),
    ...caveats.flatMap((caveat) => proseLines("", caveat, width)),
  ];
}

export const routeStepLines = (steps: readonly RouteStep[], width: number): StepLine[] =>
  steps.flatMap(({ description, command }, index) =>
    linesOfStep({ sentence: description, command }, width, `${index + 1}. `.padStart(5), "       "),
  );

export const byHandLines = ({ notes, steps }: Route, width: number): StepLine[] => [
  ...notes.flatMap((note) => proseLines("  ", note, width)),
  ...routeStepLines(steps, width),
];

export const byHandSection = (route: Route, colors: Colors): string[] =>
  route.steps.length === 0
    ? []
    : [colors.bold(`Route by hand: ${route.kind}`), ...painted(byHandLines(route, WIDTH), colors)];

/** Lists the data steps that belong to none of the changes shown, and the exports that can restore values. */
export const dataStepLines = (plan: Plan, width: number, shown = plan.changes): StepLine[] => [
  ...otherSteps(plan, shown).flatMap((step) =>
    proseLines("  ", `This saved step runs too: ${stepText(step)} (${placeOfStep(step)})`, width),
  ),
  ...restoreSteps(plan).flatMap((step) => linesOfStep(step, width, "  ", "    ")),
];
