// One graph's part of a comment, in the order of the text plan.
import { entityName } from "../../language/index.js";
import type { Plan } from "../../plan/index.js";
import { applyEdits, cached, counted, formatCount } from "../../support/index.js";
import { howToSave, otherSteps } from "../data-steps.js";
import { describeHintEntry, entriesOf, listedChanges, type ChangeEntry } from "../entries.js";
import { engineAnswer, hintOutlook, TITLES, unreadableNotice } from "../phrases.js";
import { describeQueriesRead, listedQueryGroups } from "../queries.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { changeTable, savedStepLine } from "./changes.js";
import { blocks, foldedBlock, placeLink, type MarkdownContext } from "./context.js";
import { bulletList, diagnosticLine } from "./diagnostics.js";
import { code, fenced, prose } from "./escape.js";
import { linesWithin } from "./fit.js";
import { pictureBlock } from "./picture.js";
import { routeBlock } from "./route.js";

/** What a rendering has room for. */
export interface Room {
  readonly entries: ReadonlySet<ChangeEntry>;
  /** The longest that any list may be. */
  readonly items: number;
  /** For each plan's hints, and for its source diff. */
  readonly hintBytes: number;
  readonly diffBytes: number;
}

export const entriesOfPlan = cached((plan: Plan) => entriesOf(listedChanges(plan)));

/** It needs no one's attention. */
export const isSettledEntry = ({ changes }: ChangeEntry): boolean =>
  changes.every(
    ({ class: name, inPlace, policy, queries, savedSteps }) =>
      name === "safe" && inPlace && !savedSteps && policy !== "block" && !queries?.breaks[0],
  );

const hintDiff = cached(
  ({
    schemas: {
      after: { source },
    },
    suggestions,
  }: Plan) =>
    unifiedDiff(
      source,
      {
        ...source,
        text: applyEdits(
          source.text,
          suggestions.map(({ edit }) => edit),
        ),
      },
      0,
    ),
);

const sourceDiffOf = cached(({ schemas }: Plan) =>
  unifiedDiff(schemas.before.source, schemas.after.source),
);

function diffBlock(lines: readonly string[], bytes: number): string {
  const shown = linesWithin(lines, bytes);
  return blocks(
    shown.length > 0 && fenced("diff", shown),
    shown.length < lines.length &&
      `_Cut short, by ${counted(lines.length - shown.length, "line")}._`,
  );
}

function hints(plan: Plan, { items, hintBytes }: Room, context: MarkdownContext): string {
  const { suggestions, guesses } = plan;
  return blocks(
    suggestions.length > 0 &&
      blocks(
        `**${TITLES.breaking}: ${describeHintEntry(plan)}** ${hintOutlook(plan)}`,
        diffBlock(hintDiff(plan), hintBytes),
      ),
    guesses.length > 0 &&
      bulletList(
        guesses,
        items,
        ({ droppedEntity, declaration, location }) =>
          `Less sure: if ${code(entityName(droppedEntity))} is renamed, write ${code(declaration)} at ${placeLink(location.file, location.line, context)}.`,
      ),
  );
}

function queryLists(plan: Plan, { items }: Room, context: MarkdownContext): string[] {
  return listedQueryGroups(plan).map(({ title, entries, isAside }) => {
    const heading = `${title} (${formatCount(entries.length)})`;
    const list = bulletList(
      entries,
      isAside ? Math.min(items, 3) : items,
      ({ name, file, line, message }) =>
        `${name === undefined ? "" : `${code(name)} at `}${placeLink(file, line, context)}: ${prose(message)}`,
    );
    return isAside ? foldedBlock(heading, list) : blocks(`**${heading}**`, list);
  });
}

export function planSection(plan: Plan, room: Room, context: MarkdownContext): string {
  const { diagnostics, uri, queries } = plan;
  const entries = entriesOfPlan(plan).filter((entry) => room.entries.has(entry));
  const settled = entries.filter(isSettledEntry);
  const others = otherSteps(plan, listedChanges(plan));
  const diff = room.diffBytes > 0 ? sourceDiffOf(plan) : [];
  return blocks(
    [
      !plan.readable && `**${unreadableNotice(plan)}**`,
      prose(engineAnswer(plan)),
      `It is compared with ${code(uri)}.`,
      queries && `Queries: ${describeQueriesRead(queries)}.`,
    ]
      .filter(Boolean)
      .join(" "),
    hints(plan, room, context),
    changeTable(
      plan,
      entries.filter((entry) => !isSettledEntry(entry)),
      context,
    ),
    others.length > 0 &&
      blocks(
        "**These saved steps run too**",
        bulletList(others, room.items, (step) => savedStepLine(step, context)),
      ),
    ...howToSave(plan).map(prose),
    ...queryLists(plan, room, context),
    diagnostics.length > 0 &&
      blocks(
        `**${counted(diagnostics.length, "warning")}**`,
        bulletList(diagnostics, room.items, diagnosticLine),
      ),
    room.items > 0 && pictureBlock(plan),
    settled.length > 0 &&
      foldedBlock(
        counted(settled.flatMap(({ changes }) => changes).length, "safe change"),
        changeTable(plan, settled, context),
      ),
    diff.length > 0 && foldedBlock("Source diff", diffBlock(diff, room.diffBytes)),
    !plan.needsHints && routeBlock(plan.route, room.items),
  );
}
