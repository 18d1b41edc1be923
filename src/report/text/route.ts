import type { Plan, Route, RouteStep } from "../../plan/index.js";
import { commandLines, formatCount, groupBy, listed } from "../../support/index.js";
import { howToSave, otherSteps, placeOfStep, restoreSteps, stepText } from "../data-steps.js";
import { describeForcing, FORCED_BY } from "../phrases.js";
import { hang, WIDTH, type Colors } from "./layout.js";

const MOST_FORCING = 25;

export interface RouteLine {
  readonly text: string;
  readonly isCommand?: boolean;
}

const MOST_NAMED = 3;

function forcingLines({ forcedBy }: Route, width: number, isWhole: boolean): string[] {
  if (!isWhole && forcedBy.length > MOST_NAMED) {
    const rules = Array.from(
      groupBy(forcedBy, ({ rule }) => rule),
      ([rule, { length }]) => `${rule} (${formatCount(length)})`,
    );
    return hang("  ", `To avoid it, take out: ${listed(rules)}.`, String, width);
  }
  if (forcedBy.length === 0) return [];
  const hidden = forcedBy.length - MOST_FORCING;
  return [
    `  ${FORCED_BY}`,
    ...forcedBy
      .slice(0, MOST_FORCING)
      .flatMap((change) => hang(`    ${change.id}  `, describeForcing(change), String, width)),
    ...(hidden > 0 ? [`    …and ${formatCount(hidden)} more, which --json lists.`] : []),
  ];
}

const prose = (lead: string, text: string, width: number): RouteLine[] =>
  hang(lead, text, String, width).map((line) => ({ text: line }));

export function routeStepLines(steps: readonly RouteStep[], width: number): RouteLine[] {
  return steps.flatMap(({ description, command }, index) => [
    ...prose(`${index + 1}. `.padStart(5), description, width),
    ...(command ? commandLines(command, width, "       ") : []).map((text) => ({
      text,
      isCommand: true,
    })),
  ]);
}

/** All but the heading, for the text plan and the review. */
export function routeLines(route: Route, width: number, isWhole = true): RouteLine[] {
  return [
    ...prose("  ", route.summary, width),
    ...forcingLines(route, width, isWhole).map((text) => ({ text })),
    ...route.notes.flatMap((note) => prose("  ", note, width)),

    ...routeStepLines(route.steps, width),
  ];
}

/** What the changes' own lines do not say of data steps. */
export function dataStepLines(plan: Plan, width: number, shown = plan.changes): RouteLine[] {
  return [
    ...otherSteps(plan, shown).flatMap((step) =>
      prose("  ", `This saved step runs too: ${stepText(step)} (${placeOfStep(step)})`, width),
    ),
    ...howToSave(plan).flatMap((sentence) => prose("  ", sentence, width)),
    ...restoreSteps(plan).flatMap(({ sentence, command }) => [
      ...prose("  ", sentence, width),
      ...(command ? commandLines(command, width, "    ") : []).map((text) => ({
        text,
        isCommand: true,
      })),
    ]),
  ];
}

export const painted = (lines: readonly RouteLine[], colors: Colors): string[] =>
  lines.map(({ text, isCommand }) => (isCommand ? colors.cyan(text) : text));

export const routeSection = (route: Route, colors: Colors, isWhole = true): string[] => [
  colors.bold(`Route: ${route.kind}`),
  ...painted(routeLines(route, WIDTH, isWhole), colors),
];
