// What `init` found and wrote.
import { counted, listed, type NextStep } from "../support/index.js";
import { FORMAT_VERSION } from "./json.js";
import type { ProjectChoices } from "./project-template.js";
import { hang, paragraphs, type Colors } from "./text/layout.js";
import { nextStepLines } from "./text/steps.js";

export interface InitSummary {
  readonly file: string;
  /** What the file says. This is undefined if the file was there already, and so was not written. */
  readonly choices: ProjectChoices | undefined;
  readonly queryFiles: number;
  /** The snapshots that this run recorded. */
  readonly snapshots: readonly { readonly uri: string; readonly path: string }[];
  /** What the user should know about something that was left as it was. */
  readonly remarks: readonly string[];
  readonly next: NextStep;
}

function choiceLines({ choices, queryFiles }: InitSummary): string[] {
  if (!choices) return [];
  const { subject, engine, failOn, environment } = choices;
  const fields = [
    [subject[0], subject[1]],
    ["queries", queryFiles > 0 ? counted(queryFiles, "file") : "none found"],
    ["engine", engine ?? 'not found. Plans assume the newest release until you set "engine".'],
    ["gate", failOn ? listed(failOn) : "that of the project file above"],
    ["environment", environment?.name ?? "none yet"],
  ] as const;
  return fields.flatMap(([label, value]) => hang(`  ${label}:`.padEnd(16), value));
}

export const initText = (summary: InitSummary, colors: Colors): string =>
  paragraphs([
    summary.choices
      ? [...hang("", `Wrote ${summary.file}`, colors.green), ...choiceLines(summary)]
      : hang("", `${summary.file} exists already, and is left as it is.`),
    [
      ...summary.snapshots.map(({ uri, path }) => `Recorded the schema of ${uri} as ${path}.`),
      ...summary.remarks,
    ].flatMap((sentence) => hang("", sentence)),
    nextStepLines([summary.next], colors),
  ]);

export const initToJson = ({ file, choices, snapshots, remarks }: InitSummary): object => ({
  format_version: FORMAT_VERSION,
  project: file,
  written: choices !== undefined,
  ...(choices && {
    [choices.subject[0]]: choices.subject[1],
    engine: choices.engine,
    fail_on: choices.failOn,
    environment: choices.environment?.name,
  }),
  snapshots: snapshots.map(({ uri, path }) => ({ uri, path })),
  left: remarks,
});
