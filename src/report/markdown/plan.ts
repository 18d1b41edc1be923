import { entityName } from "../../language/index.js";
import {
  allChanges,
  DEFAULT_PROGRAM,
  onlyPlan,
  summarize,
  worstFirst,
  worstVerdict,
  type Change,
  type GraphPlan,
  type Plan,
} from "../../plan/index.js";
import { counted, formatCount, listed } from "../../support/index.js";
import { describeCounts, engineAnswer, hintOutlook, TITLES, unreadableNotice } from "../phrases.js";
import { describeQueriesRead, placeOfQuery, queryAlert, queryGroups } from "../queries.js";
import { unifiedDiff } from "../source-diff/unified.js";
import { changeTable } from "./changes.js";
import { bulletList, diagnosticLine } from "./diagnostics.js";
import { code, fenced, prose } from "./escape.js";
import { fits, largestFitting } from "./fit.js";
import { routeBlocks } from "./route.js";

/** What a rendering has room for. */
interface Room {
  readonly changes: ReadonlySet<Change>;
  /** The longest that any list may be. */
  readonly items: number;
  readonly diff: boolean;
}

/** More rows than this cannot fit, whatever they hold. */
const MOST_ROWS = 1000;
const MOST_ITEMS = 20;
/** Less than a usual hunk. With no room for that many, a large schema is not diffed in vain. */
const HUNK_BYTES = 60;

const blocks = (...parts: (string | false)[]): string => parts.filter(Boolean).join("\n\n");

function verdictLine(plans: readonly GraphPlan[]): string {
  const changes = allChanges(plans);
  const approved = changes.filter(({ approval }) => approval).length;
  const alert = queryAlert(plans.map(({ plan }) => plan));
  if (worstVerdict(plans) === "none") return TITLES.none + alert;
  return `${TITLES[worstVerdict(plans)]}: ${describeCounts(summarize(changes))}${approved > 0 ? ` (${formatCount(approved)} approved)` : ""}${alert}`;
}

function suggestions(plan: Plan, { items }: Room): string {
  const all = [...plan.suggestions, ...plan.guesses];
  if (all.length === 0) return "";
  return blocks(
    "**Possible renames.** Without its hint, a rename is a drop and an add, and the data is lost.",
    bulletList(
      all,
      items,
      (one) =>
        `${code(entityName(one.droppedEntity))}${plan.guesses.includes(one) ? " (less sure)" : ""}: on line ${one.location.line}, write ${code(one.declaration)}`,
    ),
  );
}

function sourceDiff({ schemas }: Plan): string {
  const lines = unifiedDiff(schemas.before.source, schemas.after.source);
  return lines.length === 0
    ? ""
    : blocks("<details><summary>Source diff</summary>", fenced("diff", lines), "</details>");
}

function section(plan: Plan, room: Room): string {
  const { diagnostics, schemas, uri } = plan;
  return blocks(
    [plan.readable ? "" : `**${unreadableNotice(plan)}**`, prose(engineAnswer(plan))]
      .filter(Boolean)
      .join(" "),
    plan.suggestions.length > 0 &&
      `**${counted(plan.suggestions.length, "drop looks like a rename", "drops look like renames")}.** ${hintOutlook(plan)}`,
    `Plan of ${code(schemas.after.source.name)} against ${code(uri)}.${plan.queries ? ` Queries: ${describeQueriesRead(plan.queries)}.` : ""}`,
    changeTable(
      plan,
      plan.changes.filter((change) => room.changes.has(change)),
    ),
    suggestions(plan, room),
    ...queryGroups(plan.queries).map(({ title, entries }) =>
      blocks(
        `**${title} (${formatCount(entries.length)})**`,
        bulletList(
          entries,
          room.items,
          (entry) =>
            `${entry.name === undefined ? "" : `${code(entry.name)} at `}${code(placeOfQuery(entry))}: ${prose(entry.message)}`,
        ),
      ),
    ),
    diagnostics.length > 0 &&
      blocks(
        `**${counted(diagnostics.length, "warning")}**`,
        bulletList(diagnostics, room.items, diagnosticLine),
      ),
    room.diff && sourceDiff(plan),
    ...routeBlocks(plan.route, room.items),
  );
}

function clusterSections(plans: readonly GraphPlan[], room: Room): string {
  const isShown = ({ plan }: GraphPlan, index: number): boolean =>
    plan.changes.some((change) => room.changes.has(change)) ||
    (plan.changes.length === 0 &&
      plan.diagnostics.length + queryGroups(plan.queries).length > 0 &&
      index < room.items);
  const ids = (test: (plan: Plan) => boolean): string =>
    listed(
      plans.filter(({ plan }) => test(plan)).map(({ id = "" }) => code(id)),
      "and",
      4,
    );
  const refusing = ids(({ supported }) => !supported);
  const unreadable = ids(({ readable }) => !readable);
  const unchanged = ids(({ changes }) => changes.length === 0);
  const engine = `Engine ${plans[0]?.plan.engine.release.name ?? ""}`;
  return blocks(
    [
      unreadable && `**${engine} cannot read the schema of ${unreadable} as written.**`,
      refusing
        ? `${engine} refuses the plan of ${refusing}.`
        : allChanges(plans).length > 0 && `${engine} applies every plan in place.`,
      unchanged && `No changes in ${unchanged}.`,
    ]
      .filter(Boolean)
      .join(" "),
    ...plans
      .filter(isShown)
      .map(({ id = "", plan }) =>
        blocks(`### Graph ${code(id)}: ${verdictLine([{ id, plan }])}`, section(plan, room)),
      ),
  );
}

function omission(changes: readonly Change[], room: Room, program = DEFAULT_PROGRAM): string {
  if (room.diff) return "";
  const hidden = changes.filter((change) => !room.changes.has(change));
  const rows =
    hidden.length > 0
      ? ` and ${counted(hidden.length, "change")} (${describeCounts(summarize(hidden))})`
      : "";
  return `_Left out to fit a comment: the source diff${rows}. \`${program} schema plan --diff\` prints it all._`;
}

/** Always fits a comment: the diff goes first, then safe changes, then the least severe of the rest. */
export function planMarkdown(plans: readonly GraphPlan[]): string {
  const single = onlyPlan(plans);
  const changes = allChanges(plans);
  const heading = `## ${verdictLine(plans)}${single ? "" : ` in ${counted(plans.length, "graph")}`}`;
  const settled = (change: Change): number =>
    Number(change.inPlace && (change.class === "safe" || change.approval !== undefined));
  const byPriority = worstFirst(changes.toSorted((a, b) => settled(a) - settled(b)));

  const render = (limit: number, diff = false): string => {
    const room = {
      changes: new Set(byPriority.slice(0, limit)),
      items: Math.min(limit, MOST_ITEMS),
      diff,
    };
    return `${blocks(heading, single ? section(single, room) : clusterSections(plans, room), omission(changes, room, plans[0]?.plan.routeArguments.program))}\n`;
  };
  const withoutDiff = changes.length <= MOST_ROWS ? render(MOST_ROWS) : undefined;
  if (withoutDiff === undefined || !fits(withoutDiff)) return largestFitting(MOST_ROWS, render);
  if (!fits(withoutDiff, changes.length * HUNK_BYTES)) return withoutDiff;
  const whole = render(MOST_ROWS, true);
  return fits(whole) ? whole : withoutDiff;
}
