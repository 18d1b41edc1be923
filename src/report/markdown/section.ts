// The details of one graph's plan: its picture, and the folds under it.
import { openRenames, PLANNER_PROGRAM, type Plan } from "../../plan/index.js";
import { applyEdits, cached, counted, formatCount } from "../../support/index.js";
import type { ChangeEntry } from "../entries.js";
import { hintOutlook } from "../phrases.js";
import { listedQueryGroups } from "../queries.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { changeTable } from "./changes.js";
import { blocks, foldedBlock, placeLink, type MarkdownContext } from "./context.js";
import { bulletList, diagnosticLine } from "./diagnostics.js";
import { code, fenced, prose } from "./escape.js";
import { linesWithin } from "./fit.js";
import { pictureBlock } from "./picture.js";
import { entriesOfPlan, isSettledEntry, MOST_WARNINGS } from "./risks.js";

/** What a rendering has room for. */
export interface Room {
  readonly entries: ReadonlySet<ChangeEntry>;
  /** The longest that any list may be. */
  readonly items: number;
  /** The bytes that each plan's rename hints may take, and those that its source diff may take. */
  readonly hintBytes: number;
  readonly diffBytes: number;
}

const hintDiff = cached((plan: Plan) => {
  const { source } = plan.schemas.after;
  const edits = openRenames(plan).likely.map(({ edit }) => edit);
  return unifiedDiff(source, { ...source, text: applyEdits(source.text, edits) }, 0);
});

const sourceDiffOf = cached(({ schemas }: Plan) =>
  unifiedDiff(schemas.before.source, schemas.after.source),
);

function diffBlock(lines: readonly string[], bytes: number): string {
  const shown = linesWithin(lines, bytes);
  return blocks(
    shown.length > 0 && fenced("diff", shown),
    shown.length < lines.length &&
      `_${counted(lines.length - shown.length, "more line does", "more lines do")} not fit in this comment._`,
  );
}

function renameFold(plan: Plan, { hintBytes }: Room): string | false {
  const { likely } = openRenames(plan);
  return (
    likely.length > 0 &&
    foldedBlock(
      counted(likely.length, "likely rename"),
      `${hintOutlook(plan)} Recording adds these hints to the schema:`,
      diffBlock(hintDiff(plan), hintBytes),
      `If one of these is not a rename, approve its drop by name, with \`${PLANNER_PROGRAM} schema approve\`.`,
    )
  );
}

function queryFolds(plan: Plan, { items }: Room, context: MarkdownContext): string[] {
  return listedQueryGroups(plan).map(({ title, entries, isAside }) =>
    foldedBlock(
      `${title} (${formatCount(entries.length)})`,
      bulletList(
        entries,
        isAside ? Math.min(items, 3) : items,
        ({ name, file, line, message }) =>
          `${name === undefined ? "" : `${code(name)} at `}${placeLink(file, line, context)}: ${prose(message)}`,
      ),
    ),
  );
}

export function detailSection(plan: Plan, room: Room, context: MarkdownContext): string {
  const { diagnostics } = plan;
  const entries = entriesOfPlan(plan).filter((entry) => room.entries.has(entry));
  const table = (some: readonly ChangeEntry[], one: string, many?: string): string | false =>
    some.length > 0 &&
    foldedBlock(
      counted(some.flatMap(({ changes }) => changes).length, one, many),
      changeTable(plan, some, context),
    );
  const diff = room.diffBytes > 0 ? sourceDiffOf(plan) : [];
  return blocks(
    room.items > 0 && pictureBlock(plan),
    renameFold(plan, room),
    table(
      entries.filter((entry) => !isSettledEntry(entry)),
      "change to check, with advice",
      "changes to check, with advice",
    ),
    table(entries.filter(isSettledEntry), "safe change"),
    ...queryFolds(plan, room, context),
    diagnostics.length > MOST_WARNINGS &&
      foldedBlock("All warnings", bulletList(diagnostics, room.items, diagnosticLine)),
    diff.length > 0 && foldedBlock("Source diff", diffBlock(diff, room.diffBytes)),
  );
}
