import { entityName } from "../../language/index.js";
import { CLASSES, type Plan, type Verdict } from "../../plan/index.js";
import { formatCount, printable } from "../../support/index.js";
import {
  CLASS_COLORS,
  describeCounts,
  engineAnswer,
  hintOutlook,
  TITLES,
  unreadableNotice,
} from "../phrases.js";
import { describeQueriesRead, queryAlert, queryGroups } from "../queries.js";
import { renameRemarks } from "../rename-remarks.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { classSection } from "./changes.js";
import { hang, paragraphs, shortenPath, WIDTH, type Colors } from "./layout.js";
import { querySections } from "./queries.js";
import { routeSection } from "./route.js";

export interface TextOptions {
  readonly colors: Colors;
  readonly diff?: boolean;
  /** Leaves the changes out, for someone who has just been through them. */
  readonly brief?: boolean;
  readonly withoutRoute?: boolean;
}

export const verdictLabel = (verdict: Verdict, colors: Colors): string =>
  colors.bold(colors[CLASS_COLORS[verdict]](TITLES[verdict].toUpperCase()));

function headline(plan: Plan, colors: Colors): string[] {
  const approved = plan.changes.filter(({ approval }) => approval).length;
  const counts =
    plan.verdict === "none" ? "the schemas mean the same" : describeCounts(plan.summary);
  return [
    `${verdictLabel(plan.verdict, colors)}: ${counts}${approved > 0 ? ` (${formatCount(approved)} approved)` : ""}${queryAlert([plan])}`,
    ...[engineAnswer(plan), unreadableNotice(plan)]
      .filter(Boolean)
      .flatMap((sentence) => hang("", sentence)),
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

function suggestions(plan: Plan, colors: Colors): string[] {
  const all = [...plan.suggestions, ...plan.guesses];
  if (all.length === 0) return [];
  return [
    colors.bold(`Possible renames (${formatCount(all.length)})`),
    "  Without its hint, a rename is a drop and an add, and the data is lost.",
    ...all.flatMap(({ entity, droppedEntity, declaration, location }, index) => [
      ...hang(
        "  ? ",
        `${entityName(droppedEntity)} to ${entityName(entity)}${index < plan.suggestions.length ? "" : " (less sure)"}, on line ${location.line}:`,
      ),
      // It is not wrapped, so that it can be pasted.
      `      ${colors.cyan(printable(declaration))}`,
    ]),
    ...(plan.suggestions.length > 0 ? hang("  ", hintOutlook(plan)) : []),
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

export function planText(plan: Plan, { colors, diff, brief, withoutRoute }: TextOptions): string {
  const route = withoutRoute ? [] : routeSection(plan.route, colors);
  if (brief) return paragraphs([headline(plan, colors), route]);
  const remarks = renameRemarks(plan);
  return paragraphs([
    headline(plan, colors),
    sources(plan, colors),
    suggestions(plan, colors),
    ...CLASSES.flatMap((name) => classSection(plan, name, remarks, colors)),
    ...querySections(queryGroups(plan.queries), colors),
    diff ? sourceDiff(plan, colors) : [],
    route,
  ]);
}
