import { isAssumed, type Plan, type Summary, type Verdict } from "../../plan/index.js";
import { listed, printable, wrap } from "../../support/index.js";
import { listedChanges } from "../entries.js";
import { nextOf } from "../next-step.js";
import {
  CLASS_COLORS,
  describeApprovals,
  describeChanges,
  describeRelease,
  HOW_TO_SET_RELEASE,
  risksOf,
  STUCK_STEPS,
  TITLES,
  unreadableNotice,
} from "../phrases.js";
import { describeQueriesRead } from "../queries.js";
import { isByHand } from "../rehearsal-step.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { changeSections } from "./changes.js";
import { hang, paragraphs, shortenPath, WIDTH, type Colors } from "./layout.js";
import { querySections } from "./queries.js";
import { renameSections } from "./renames.js";
import { byHandSection, dataStepLines, outlookLines } from "./route.js";
import { nextLines, painted } from "./steps.js";

export interface TextOptions {
  readonly colors: Colors;
  readonly diff?: boolean;
  /** Leaves the changes out, for someone who has just reviewed them. */
  readonly brief?: boolean;
  /** Leaves out how the plan is carried out, because `migrate` says that itself. */
  readonly withoutRoute?: boolean;
  /** Groups and folds nothing, and adds the route by hand. */
  readonly verbose?: boolean;
}

/** The first line of a longer plan has scrolled off the screen. */
const SCREEN_LINES = 40;

/** Gives the verdict and the counts, and then what the verdict alone would hide. */
export function verdictLines(
  verdict: Verdict,
  summary: Summary,
  plans: readonly Plan[],
  colors: Colors,
  scope = "",
): string[] {
  const title = TITLES[verdict].toUpperCase();
  const counts = describeChanges(summary) || "the schemas mean the same";
  const risks = risksOf(plans);
  const alerts = [
    plans.some(({ unfinished }) => unfinished) && "A migration is unfinished.",
    risks.length > 0 && `This plan ${listed(risks)}.`,
    describeApprovals(plans),
    plans.some(({ saved }) => saved?.fault) && STUCK_STEPS,
  ].filter(Boolean);
  const label = colors.bold(colors[CLASS_COLORS[verdict]](title));
  return [
    ...wrap(`${title}${scope}: ${counts}`, WIDTH).map((line, index) =>
      index === 0 ? label + line.slice(title.length) : line,
    ),
    ...(alerts.length > 0 ? hang("", alerts.join(" ")) : []),
  ];
}

function sources(plan: Plan, colors: Colors): string[] {
  const { uri, schemas, supported, engine, queries, routeArguments } = plan;
  const room = WIDTH - "supported: ".length;
  const { environment } = routeArguments;
  const accepted =
    environment === undefined
      ? shortenPath(uri, room)
      : `${shortenPath(environment, room / 3)} (${shortenPath(uri, room - Math.min(environment.length, room / 3) - 3)})`;
  // The last line is the engine's own, for scripts that look for it.
  return [
    `accepted:  ${accepted}`,
    `proposed:  ${shortenPath(schemas.after.source.name, room)}`,
    `engine:    ${describeRelease(engine)}`,
    ...(isAssumed(engine) ? [`           ${HOW_TO_SET_RELEASE}`] : []),
    ...(queries ? [`queries:   ${describeQueriesRead(queries)}`] : []),
    `supported: ${supported ? "yes" : "no"}`,
  ].map((line) => colors.dim(line));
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

/** Describes one graph's plan. The next step is not part of this, since a cluster has one for all its graphs. */
export function planBody(
  plan: Plan,
  { colors, diff, brief, withoutRoute, verbose = false }: TextOptions,
): string {
  const verdict = verdictLines(plan.verdict, plan.summary, [plan], colors);
  const headline = [...verdict, ...(plan.readable ? [] : hang("", unreadableNotice(plan)))];
  const outlook = withoutRoute ? [] : painted(outlookLines(plan, WIDTH, verbose), colors);
  const showsRoute = !withoutRoute && (verbose || (isByHand(plan) && !plan.needsHints));
  const route = showsRoute ? byHandSection(plan.route, colors) : [];
  if (brief) return paragraphs([headline, outlook, route]);
  const dataSteps = dataStepLines(plan, WIDTH, listedChanges(plan, verbose));
  const text = paragraphs([
    headline,
    sources(plan, colors),
    ...renameSections(plan, colors, verbose),
    ...changeSections(plan, colors, verbose),
    dataSteps.length > 0 ? [colors.bold("Data steps"), ...painted(dataSteps, colors)] : [],
    ...querySections(plan, colors, verbose),
    diff ? sourceDiff(plan, colors) : [],
    outlook,
    route,
  ]);
  return text.split("\n", SCREEN_LINES + 2).length > SCREEN_LINES + 1
    ? `${text}\n${paragraphs([verdict])}`
    : text;
}

/** A failed gate ends the output with the next step itself, so that the step is given once. */
export function nextText(plans: readonly Plan[], { colors, withoutRoute }: TextOptions): string {
  const [first] = plans;
  const next = withoutRoute || plans.some(({ gate }) => !gate.passed) ? undefined : nextOf(plans);
  return next && first ? `\n${paragraphs([painted(nextLines(next, first, WIDTH), colors)])}` : "";
}

export const planText = (plan: Plan, options: TextOptions): string =>
  planBody(plan, options) + nextText([plan], options);
