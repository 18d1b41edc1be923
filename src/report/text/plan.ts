import { entityName } from "../../language/index.js";
import type { Plan, Verdict } from "../../plan/index.js";
import { commandLines, formatCount, printable, wrap, type NextStep } from "../../support/index.js";
import { listedChanges } from "../entries.js";
import { nextStep } from "../next-step.js";
import {
  CLASS_COLORS,
  describeCounts,
  engineAnswer,
  headlineAlerts,
  hintOutlook,
  TITLES,
  unreadableNotice,
  WITHHELD_ROUTE,
} from "../phrases.js";
import { describeQueriesRead } from "../queries.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { changeSections } from "./changes.js";
import { hang, paragraphs, shortenPath, WIDTH, type Colors } from "./layout.js";
import { querySections } from "./queries.js";
import { dataStepLines, painted, routeSection } from "./route.js";

export interface TextOptions {
  readonly colors: Colors;
  readonly diff?: boolean;
  /** Leaves the changes out, for someone who has just been through them. */
  readonly brief?: boolean;
  readonly withoutRoute?: boolean;
  /** Nothing is grouped or folded. */
  readonly verbose?: boolean;
}

export const verdictLabel = (verdict: Verdict, colors: Colors): string =>
  colors.bold(colors[CLASS_COLORS[verdict]](TITLES[verdict].toUpperCase()));

/** A plan of more lines has scrolled its first off the screen. */
const SCREEN_LINES = 40;

function verdictLines(plan: Plan, colors: Colors): string[] {
  const title = TITLES[plan.verdict].toUpperCase();
  const counts =
    plan.verdict === "none" ? "the schemas mean the same" : describeCounts(plan.summary);
  const lines = wrap(`${title}: ${counts}${headlineAlerts([plan])}`, WIDTH);
  return lines.map((line, index) =>
    index === 0 ? verdictLabel(plan.verdict, colors) + line.slice(title.length) : line,
  );
}

export const stepLines = ({ sentence, command }: NextStep, colors: Colors, lead = ""): string[] => [
  ...hang(lead, sentence),
  ...(command ? commandLines(command, WIDTH, "  ").map((line) => colors.cyan(line)) : []),
];

function headline(plan: Plan, colors: Colors, withoutNext = false): string[] {
  const next = withoutNext ? undefined : nextStep(plan);
  return [
    ...verdictLines(plan, colors),
    ...[engineAnswer(plan), unreadableNotice(plan)]
      .filter(Boolean)
      .flatMap((sentence) => hang("", sentence)),
    ...(next ? stepLines(next, colors, "Next: ") : []),
  ];
}

function sources({ uri, schemas, supported, engine, queries }: Plan, colors: Colors): string[] {
  const label = "supported: ".length;
  // The last line is the engine's own, for scripts that look for it.
  return [
    `accepted:  ${shortenPath(uri, WIDTH - label)}`,
    `proposed:  ${shortenPath(schemas.after.source.name, WIDTH - label)}`,
    ...(engine.from === "detected" ? [`engine:    ${engine.release.name} (detected)`] : []),
    ...(queries ? [`queries:   ${describeQueriesRead(queries)}`] : []),
    `supported: ${supported ? "yes" : "no"}`,
  ].map((line) => colors.dim(line));
}

function suggestions(plan: Plan, colors: Colors, isFolded: boolean): string[] {
  const sure = isFolded ? [] : plan.suggestions;
  const all = [...sure, ...plan.guesses];
  if (all.length === 0) return [];
  return [
    colors.bold(`Possible renames (${formatCount(all.length)})`),
    "  Without its hint, a rename is a drop and an add, and the data is lost.",
    ...all.flatMap(({ entity, droppedEntity, declaration, location }, index) => [
      ...hang(
        "  ? ",
        `${entityName(droppedEntity)} to ${entityName(entity)}${index < sure.length ? "" : " (less sure)"}, on line ${location.line}:`,
      ),
      // It is not wrapped, so that it can be pasted.
      `      ${colors.cyan(printable(declaration))}`,
    ]),
    ...(sure.length > 0 ? hang("  ", hintOutlook(plan)) : []),
  ];
}

function diffColor(line: string): "green" | "red" | "cyan" | undefined {
  return ({ "+": "green", "-": "red", "@": "cyan" } as const)[line.charAt(0)];
}

function sourceDiff({ schemas }: Plan, colors: Colors): string[] {
  return unifiedDiff(schemas.before.source, schemas.after.source).map((line) => {
    // Tabs stay, so that the diff still applies.
    const text = line.split("\t").map(printable).join("\t");
    return colors[diffColor(line) ?? "reset"](text);
  });
}

export function planText(
  plan: Plan,
  { colors, diff, brief, withoutRoute, verbose = false }: TextOptions,
): string {
  const isFolded = plan.needsHints && !verbose;
  const route = withoutRoute
    ? []
    : isFolded
      ? hang("", WITHHELD_ROUTE)
      : routeSection(plan.route, colors, verbose);
  if (brief) return paragraphs([headline(plan, colors), route]);
  const dataSteps = dataStepLines(plan, WIDTH, listedChanges(plan, verbose));
  const text = paragraphs([
    headline(plan, colors, withoutRoute),
    sources(plan, colors),
    suggestions(plan, colors, isFolded),
    ...changeSections(plan, colors, verbose),
    dataSteps.length > 0 ? [colors.bold("Data steps"), ...painted(dataSteps, colors)] : [],
    ...querySections(plan, colors, verbose),
    diff ? sourceDiff(plan, colors) : [],
    route,
  ]);
  return text.split("\n", SCREEN_LINES + 2).length > SCREEN_LINES + 1
    ? `${text}\n${paragraphs([verdictLines(plan, colors)])}`
    : text;
}
