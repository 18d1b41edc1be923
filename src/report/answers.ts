// Reports on the queries that a rehearsal replayed. Only the terminal text holds values from the data.
import { showValue, type AnswerRow, type Parameters } from "../data/index.js";
import type { Pair } from "../diff/index.js";
import type { Change, NamedQuery, RewriteOption, SkippedQuery, Slot } from "../plan/index.js";
import {
  clip,
  commandLine,
  counted,
  formatCount,
  groupBy,
  isRecord,
  listed,
} from "../support/index.js";
import { hang, type Colors } from "./text/layout.js";

export interface DifferentQuery extends NamedQuery {
  readonly message: string;
  readonly changes: readonly Change[];
  readonly slots: readonly Slot[];
  readonly parameters: Parameters;
  /** For each side, a row that only that side returns. `keys` names its columns. */
  readonly example?: Partial<Pair<AnswerRow>>;
  readonly keys: Pair<readonly string[]>;
  /** The engine's own words, if the query fails. */
  readonly detail?: string;
}

export interface Answers {
  readonly same: number;
  readonly different: readonly DifferentQuery[];
  readonly skipped: readonly SkippedQuery[];
  /** The data steps that ran. */
  readonly steps: readonly RewriteOption[];
}

const MOST_DIFFERENCES = 20;
const MOST_CHANGES = 3;
const MOST_NAMES = 4;

function describeAnswers({ same, different, skipped }: Answers): string {
  if (same + different.length + skipped.length === 0)
    return "No query reads a type that the migration touches, so no query was replayed.";
  const differ = `${formatCount(different.length)} ${different.length === 1 ? "differs" : "differ"}`;
  const left = `${formatCount(skipped.length)} ${skipped.length === 1 ? "was" : "were"} skipped`;
  return `${counted(same, "query gives", "queries give")} the same answers, ${differ}, and ${left}.`;
}

const showCell = (value: unknown): string =>
  isRecord(value)
    ? `{${Object.entries(value)
        .map(([key, member]) => `${key}: ${showCell(member)}`)
        .join(", ")}}`
    : showValue(value ?? null);

const showRow = (row: AnswerRow, keys: readonly string[]): string =>
  clip(keys.map((key, index) => `${key} = ${showCell(row[index])}`).join(", "), 400);

function showParameters({ slots, parameters }: DifferentQuery): string {
  const shown = slots.map(({ parameter, type }) =>
    type.scalar === "Vector"
      ? `a vector${parameter.startsWith("$replay_") ? " in place of the text" : ` for ${parameter}`}`
      : `${parameter} = ${showValue(parameters.get(parameter))}`,
  );
  return listed(shown, "and", Infinity);
}

function describeChanges({ changes }: DifferentQuery): string | false {
  if (changes.length === 0) return false;
  const more = changes.length - MOST_CHANGES;
  const messages = changes.slice(0, MOST_CHANGES).map(({ message }) => message);
  return `Changes to the types that it reads: ${messages.join(" ")}${more > 0 ? ` And ${formatCount(more)} more.` : ""}`;
}

function differenceLines(query: DifferentQuery, colors: Colors): string[] {
  const { name, file, line, message, slots, example, keys, detail } = query;
  const sentences = [
    message,
    detail !== undefined && `The engine said: ${detail}`,
    slots.length > 0 && `Parameters: ${showParameters(query)}`,
    example?.before && `Before: ${showRow(example.before, keys.before)}`,
    example?.after && `After: ${showRow(example.after, keys.after)}`,
    describeChanges(query),
  ];
  return [
    ...hang("  ! ", `${name} at ${file}:${line}`, colors.yellow),
    ...sentences.flatMap((sentence) => (sentence ? hang("      ", sentence) : [])),
  ];
}

function skippedLines(skipped: readonly SkippedQuery[], isVerbose: boolean): string[] {
  return [...groupBy(skipped, ({ message }) => message)].flatMap(([message, queries]) => {
    const names = queries.map(({ name }) => clip(name, 60));
    const [said] = queries.flatMap(({ name, detail }) =>
      detail === undefined ? [] : ` For ${name}, the engine said: ${detail}`,
    );
    return [
      ...hang(
        "  - ",
        isVerbose || names.length <= MOST_NAMES
          ? listed(names, "and", Infinity)
          : `${listed(names, "and", MOST_NAMES)}, which --verbose lists`,
      ),
      ...hang("      ", `${queries.length > 1 ? "For each: " : ""}${message}${said ?? ""}`),
    ];
  });
}

export function answerBlocks(answers: Answers, colors: Colors, isVerbose: boolean): string[][] {
  const { same, different, skipped, steps } = answers;
  const shown = isVerbose ? different : different.slice(0, MOST_DIFFERENCES);
  const hidden = different.length - shown.length;
  const paint = different.length > 0 ? colors.yellow : same > 0 ? colors.green : String;
  const titled = (title: string, count: number, lines: readonly string[]): string[] =>
    count > 0 ? [colors.bold(`${title} (${formatCount(count)})`), ...lines] : [];
  return [
    hang("", describeAnswers(answers), paint),
    titled("Queries whose answers differ", different.length, [
      ...shown.flatMap((query) => differenceLines(query, colors)),
      ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more, which --verbose lists.`] : []),
      ...(steps.length > 0
        ? hang(
            "  ",
            `Data steps that may be the cause: ${clip(commandLine({ words: steps.flat() }), 400)}`,
          )
        : []),
    ]),
    titled("Queries that were skipped", skipped.length, skippedLines(skipped, isVerbose)),
  ];
}

const placeToJson = ({ name, file, line, column }: NamedQuery): object => ({
  name,
  file,
  line,
  column,
});

export const answersToJson = ({ same, different, skipped }: Answers): object => ({
  compared: same + different.length,
  same,
  different: different.map((query) => ({
    ...placeToJson(query),
    message: query.message,
    changes: query.changes.map(({ id }) => id),
  })),
  skipped: skipped.map((query) => ({ ...placeToJson(query), message: query.message })),
});
