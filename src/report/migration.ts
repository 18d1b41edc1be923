// What `migrate` says before it starts, and when it is done.
import type { TypeCount } from "../data/index.js";
import { newlyBroken, type Plan } from "../plan/index.js";
import { counted, listed, quote } from "../support/index.js";
import { FORMAT_VERSION, toJson } from "./json.js";
import { countToJson, totalOf } from "./rewrite.js";
import { hang, paragraphs, type Colors } from "./text/layout.js";
import { planText } from "./text/plan.js";
import { countRemarks, countsTable } from "./text/rewrite.js";
import { routeSection } from "./text/route.js";

interface MigrationFacts {
  readonly plan: Plan;
  readonly isRehearsal: boolean;
  readonly work: string;
  /** The rebuilt graph. */
  readonly to?: string;
  /** All but main. */
  readonly branches: readonly string[];
}

export interface MigrationPreview extends MigrationFacts {
  readonly isStaged: boolean;
  readonly isResumed: boolean;
  /** The properties whose text is embedded. */
  readonly texts: readonly string[];
  readonly provider: string | undefined;
}

export interface MigrationSummary extends MigrationFacts {
  /** Nothing if there was nothing to do. */
  readonly counts?: readonly TypeCount[];
  readonly shiftedFloats?: number;
  /** The export from before. */
  readonly backup?: string;
}

const bullets = (
  title: string,
  sentences: readonly (string | false)[],
  colors: Colors,
): string[] => {
  const lines = sentences.flatMap((sentence) => (sentence === false ? [] : hang("  - ", sentence)));
  return lines.length > 0 ? [colors.bold(title), ...lines] : [];
};

function branchWarning({ branches, plan }: MigrationFacts): string | false {
  const fate =
    plan.route.kind === "rebuild"
      ? "A rebuild takes only main, so they stay behind"
      : "The engine applies a schema only once they are deleted";
  return (
    branches.length > 0 && `Open branches: ${listed(branches.map(quote), "and", 20)}. ${fate}.`
  );
}

export function previewText(preview: MigrationPreview, colors: Colors): string {
  const { plan, isRehearsal, isResumed, isStaged, work, to, texts, provider } = preview;
  const way =
    plan.route.kind === "rebuild"
      ? `The data moves to a new graph${to === undefined ? "" : ` at ${to}`}, without the history. The old graph stays as it is.`
      : `The graph is changed in place${isStaged ? ", in two stages with the data copied between them" : ""}. Its history is kept.`;
  const sentences = [
    isResumed && `This goes on with the unfinished migration in ${work}.`,
    isRehearsal && `All of this happens to a scratch copy in ${work}. The real graph is only read.`,
    way,
    !isRehearsal && `An export goes into ${work} first, and is kept.`,
    branchWarning(preview),
    texts.length > 0 &&
      `The text of ${listed(texts, "and", Infinity)} is sent to the embedding provider ${provider === undefined ? "that the engine has as its default" : quote(provider)}.`,
    !isRehearsal &&
      "Stop all writers now. A write by anyone else stops the migration, and may be lost.",
  ];
  return `${planText(plan, { colors, withoutRoute: true })}\n${paragraphs([bullets(isRehearsal ? "Rehearsal" : "Migration", sentences, colors)])}`;
}

export function leftForPerson(summary: MigrationSummary): string[] {
  const { plan, isRehearsal, to, work, backup, counts } = summary;
  if (!counts) return [];
  const broken = newlyBroken(plan.queries).map(({ name }) => name);
  const unapprovedCount = plan.changes.filter(
    (change) => change.class === "breaking" && !change.approval,
  ).length;
  const sentences = [
    isRehearsal &&
      unapprovedCount > 0 &&
      `Approve the ${counted(unapprovedCount, "breaking change")} before the real run.`,
    !isRehearsal &&
      to !== undefined &&
      `Point whatever uses the graph at ${to}. Keep ${plan.uri} until you have checked that.`,
    branchWarning(summary),
    broken.length > 0 && `Mend the queries that this breaks: ${listed(broken)}.`,
    plan.changes.some(({ rule }) => rule.endsWith("-renamed")) &&
      "Release the clients and loaders that use the new names.",
    isRehearsal
      ? `Delete ${work} once you have looked at it: it holds a copy of the data.`
      : `Start the writers again. Delete ${backup ?? work} once you need no way back.`,
  ];
  return sentences.filter((sentence) => sentence !== false);
}

export function migrationText(summary: MigrationSummary, colors: Colors): string {
  const { plan, isRehearsal, to, counts, shiftedFloats = 0 } = summary;
  if (!counts)
    return paragraphs([
      hang(
        "",
        to === undefined
          ? `${plan.uri} has the proposed schema, so there is nothing to migrate.`
          : `This migration is finished: its result is ${to}.`,
      ),
    ]);
  const subject = isRehearsal ? "Rehearsed. The copy" : `Migrated. ${to ?? plan.uri}`;
  const floats =
    shiftedFloats > 0
      ? `, but for the last bit of ${counted(shiftedFloats, "F64 value")}, which the engine's reader rounds`
      : "";
  return paragraphs([
    hang(
      "",
      `${subject} has the proposed schema, and its ${counted(totalOf(counts, "rowsOut"), "row")} equal the expected ones${floats}.`,
      colors.green,
    ),
    countsTable(counts, colors, false),
    countRemarks(counts),
    bullets("Left for you", leftForPerson(summary), colors),
    plan.routeArguments.location.kind === "cluster" ? routeSection(plan.route, colors) : [],
  ]);
}

export function migrationToJson(summary: MigrationSummary): object {
  const { plan, isRehearsal, to, work, counts, backup, shiftedFloats = 0 } = summary;
  return {
    format_version: FORMAT_VERSION,
    outcome: counts ? (isRehearsal ? "rehearsed" : "migrated") : "nothing-to-do",
    graph: isRehearsal ? plan.uri : (to ?? plan.uri),
    work,
    ...(backup !== undefined && { export: backup }),
    types: (counts ?? []).map(countToJson),
    shifted_floats: shiftedFloats,
    left: leftForPerson(summary),
    plan: toJson(plan),
  };
}
