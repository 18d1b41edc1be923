// GitHub Actions workflow commands that mark lines of a pull request.
import { entityName } from "../language/index.js";
import {
  awaitsApproval,
  NOTHING_TO_DO,
  openRenames,
  worstFirst,
  type Change,
  type Plan,
} from "../plan/index.js";
import {
  capitalized,
  groupBy,
  isError,
  locate,
  printable,
  type Diagnostic,
} from "../support/index.js";
import {
  describeLikewise,
  entriesOf,
  listedChanges,
  mergedChange,
  type ChangeEntry,
} from "./entries.js";
import { describeRefusal, POLICIES, TITLES } from "./phrases.js";
import { describeQueriesOf, listedQueryGroups } from "./queries.js";

export interface Annotation {
  readonly level: "error" | "warning" | "notice";
  /** An annotation about the whole job has no file. */
  readonly file?: string;
  readonly line?: number;
  readonly title: string;
  readonly paragraphs: readonly string[];
}

/** GitHub shows only this many of each level. */
const MOST_SHOWN = 10;

function levelOf(change: Change): Annotation["level"] {
  if (!awaitsApproval(change)) return change.inPlace ? "notice" : "warning";
  return change.class === "breaking" || change.policy === "block" ? "error" : "warning";
}

/** What is dropped has no line in the proposed file, so the type that held it stands in. */
export function proposedLine(
  { side, location, difference }: Change,
  { schemas }: Plan,
): number | undefined {
  if (side === "after") return location.line;
  return "types" in difference
    ? locate(schemas.after.source, difference.types.after.start).line
    : undefined;
}

/** The line that needs the hint is marked, and not the drop and the add that its lack causes. */
function hintAnnotations(plan: Plan): Annotation[] {
  const { likely, lessSure } = openRenames(plan);
  return [...likely, ...lessSure].map(
    ({ droppedEntity, declaration, location: { file, line } }, index) => ({
      level: index < likely.length ? "error" : "warning",
      file,
      line,
      title: `${index < likely.length ? "Likely" : "Possibly"} renamed from ${entityName(droppedEntity)}`,
      paragraphs: [
        "The data under the old name is deleted, unless this line has the hint:",
        declaration,
      ],
    }),
  );
}

function entryAnnotation(entry: ChangeEntry, plan: Plan): Annotation[] {
  const change = mergedChange(entry);
  const help = [
    describeQueriesOf(change),
    change.inPlace ? "" : `${capitalized(describeRefusal(change))}.`,
    change.policy === "block" ? POLICIES.block : "",
    change.advice === NOTHING_TO_DO ? "" : change.advice,
  ].filter(Boolean);
  if (help.length === 0) return [];
  return [
    {
      level: levelOf(change),
      file: plan.schemas.after.source.name,
      line: proposedLine(change, plan),
      title: `${TITLES[change.class]}: ${change.rule}${change.approval ? " (approved)" : ""}`,
      paragraphs: [`${entry.message} ${describeLikewise(entry, 8)}`.trim(), ...help],
    },
  ];
}

export function changeAnnotations(plans: readonly Plan[]): Annotation[] {
  const entries = plans.flatMap((plan) =>
    entriesOf(listedChanges(plan)).map((entry) => ({
      ...entry,
      plan,
    })),
  );
  return [
    ...plans.flatMap(hintAnnotations),
    ...worstFirst(entries).flatMap((entry) => entryAnnotation(entry, entry.plan)),
  ];
}

export const queryAnnotations = (plan: Plan): Annotation[] =>
  listedQueryGroups(plan)
    .filter(({ isAside }) => !isAside)
    .flatMap(({ title, level, entries }) =>
      entries.map(({ name, file, line, message, changes }) => ({
        level,
        file,
        line,
        title: name === undefined ? title : `${title}: ${name}`,
        paragraphs: [message, ...changes.slice(0, 3).map((change) => `Cause: ${change.message}`)],
      })),
    );

export function diagnosticAnnotation(diagnostic: Diagnostic): Annotation {
  const { file, line, code, message } = diagnostic;
  return {
    level: isError(diagnostic) ? "error" : "warning",
    file,
    line,
    title: code,
    paragraphs: [message],
  };
}

export const jobAnnotation = (level: Annotation["level"], message: string): Annotation => ({
  level,
  title: "Schema plan",
  paragraphs: [message],
});

const escapeData = (text: string): string => printable(text).replaceAll("%", "%25");
const escapeProperty = (text: string): string =>
  escapeData(text).replaceAll(":", "%3A").replaceAll(",", "%2C");

/** `pathOf` gives a file's path from the top of the repository. */
export function workflowCommands(
  annotations: readonly Annotation[],
  pathOf: (file: string) => string,
): string {
  return [...groupBy(annotations, ({ level }) => level).values()]
    .flatMap((group) => group.slice(0, MOST_SHOWN))
    .map(({ level, file, line, title, paragraphs }) => {
      const properties = [
        ...(file === undefined ? [] : [`file=${escapeProperty(pathOf(file))}`]),
        ...(line ? [`line=${line}`] : []),
        `title=${escapeProperty(title)}`,
      ];
      return `::${level} ${properties.join()}::${paragraphs.map(escapeData).join("%0A")}\n`;
    })
    .join("");
}
