// GitHub Actions workflow commands that mark lines of a pull request.
import { worstFirst, type Change, type Plan } from "../plan/index.js";
import {
  capitalized,
  groupBy,
  isError,
  locate,
  printable,
  type Diagnostic,
} from "../support/index.js";
import { describeRefusal, TITLES } from "./phrases.js";
import { queryGroups } from "./queries.js";

export interface Annotation {
  readonly level: "error" | "warning" | "notice";
  /** None for what concerns the job. */
  readonly file?: string;
  readonly line?: number;
  readonly title: string;
  readonly paragraphs: readonly string[];
}

/** GitHub shows only this many of each level. */
const MOST_SHOWN = 10;

function levelOf({ class: name, approval, inPlace }: Change): Annotation["level"] {
  if (name === "breaking" && !approval) return "error";
  return inPlace && (name === "safe" || approval) ? "notice" : "warning";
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

export function changeAnnotations(plans: readonly Plan[]): Annotation[] {
  return worstFirst(
    plans.flatMap((plan) => plan.changes.map((change) => ({ class: change.class, change, plan }))),
  ).map(({ change, plan }) => ({
    level: levelOf(change),
    file: plan.schemas.after.source.name,
    line: proposedLine(change, plan),
    title: `${TITLES[change.class]}: ${change.rule}${change.approval ? " (approved)" : ""}`,
    paragraphs: [
      change.message,
      ...(change.inPlace ? [] : [`${capitalized(describeRefusal(change))}.`]),
      change.advice,
    ],
  }));
}

export const queryAnnotations = ({ queries }: Plan): Annotation[] =>
  queryGroups(queries).flatMap(({ title, level, entries }) =>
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
