// What `migrate` says before it starts.
import { embeddedTexts, type Migration, type Plan } from "../../plan/index.js";
import { listed, quote } from "../../support/index.js";
import { savedStepsNotice, withoutLackingSteps } from "../data-steps.js";
import { paragraphs, type Colors } from "../text/layout.js";
import { planText } from "../text/plan.js";
import { branchWarning, bullets, type MigrationFacts } from "./facts.js";

export interface RunPreview extends MigrationFacts {
  readonly migration: Migration;
  /** What the migration has loaded so far, if this run continues an unfinished one. */
  readonly resumed: string | undefined;
  readonly backsUpAll: boolean;
  readonly provider: string | undefined;
}

interface AbandonPreview {
  readonly name: string;
  /** What the migration has loaded so far. */
  readonly loads: string;
  /** The new graph, if the old one is copied and left as it is. */
  readonly to?: string;
}

export type MigrationPreview = RunPreview | AbandonPreview;

function embeddingNotices({ migration, provider }: RunPreview): (string | false)[] {
  const textsOf = (isRefresh: boolean): string =>
    listed(
      migration.runs.filter((run) => run.isRefresh === isRefresh).flatMap(embeddedTexts),
      "and",
      Infinity,
    );
  const where = `the embedding provider ${provider === undefined ? "that the engine has as its default" : quote(provider)}`;
  return [
    textsOf(false) !== "" && `The text of ${textsOf(false)} is sent to ${where}.`,
    textsOf(true) !== "" &&
      `Where a data step changes ${textsOf(true)}, the new text is sent to ${where}.`,
  ];
}

/** Says what the run will do to one graph. */
export function runNotices(preview: RunPreview): string[] {
  const { plan, kind, isRehearsal, isInCluster, resumed, backsUpAll, work, to, restores } = preview;
  const way =
    kind === "rebuild"
      ? `The data moves to a new graph${to === undefined ? "" : ` at ${to}`}, without the history. The old graph stays as it is.`
      : `The graph is changed in place${kind === "staged" ? ", in two stages with the data copied between them" : ""}. Its history is kept.`;
  const sentences = [
    resumed !== undefined && `This run continues an unfinished migration. ${resumed}`.trim(),
    isRehearsal &&
      !isInCluster &&
      `All of this happens to a scratch copy in ${work}. The real graph is only read.`,
    !(isInCluster && kind === "rebuild") && way,
    ...savedStepsNotice(plan),
    restores !== undefined &&
      `The values that an earlier migration dropped are restored from ${restores}, wherever the graph has no value.`,
    !isRehearsal &&
      resumed === undefined &&
      `An export of ${backsUpAll ? "the graph" : "the types that the migration touches"} goes into ${work} first, and is kept.`,
    branchWarning(preview),
    ...embeddingNotices(preview),
    !isRehearsal && !isInCluster && STOP_WRITERS,
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}

export const STOP_WRITERS =
  "Stop all writers now. A write by anyone else stops the migration, and may be lost.";

/** A run that restores needs no advice on how to restore. */
export const planToShow = ({ plan, restores }: RunPreview): Plan =>
  withoutLackingSteps(restores === undefined ? plan : { ...plan, backups: [] });

function runPreviewText(preview: RunPreview, colors: Colors): string {
  const notices = bullets(
    preview.isRehearsal ? "Rehearsal" : "Migration",
    runNotices(preview),
    colors,
  );
  return `${planText(planToShow(preview), { colors, withoutRoute: true })}\n${paragraphs([notices])}`;
}

export function previewText(preview: MigrationPreview, colors: Colors): string {
  if ("plan" in preview) return runPreviewText(preview, colors);
  const sentences = [
    preview.loads,
    "The graph keeps its rows and its schema as they are now. Nothing is undone.",
    preview.to === undefined
      ? "The graph no longer records which rows are converted, so the migration cannot be resumed."
      : `The rows and the schema are copied to a new graph at ${preview.to}, which does not record which rows are converted.`,
  ];
  return paragraphs([bullets(`Abandoning the migration of ${preview.name}`, sentences, colors)]);
}
