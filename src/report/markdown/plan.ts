// The comment: its verdict, whether the check passed, and as much of the plans as fits.
import {
  allChanges,
  awaitsRebuildApproval,
  DEFAULT_PROGRAM,
  failedPlans,
  onlyPlan,
  summarize,
  worstFirst,
  worstVerdict,
  type GraphPlan,
  type Plan,
} from "../../plan/index.js";
import { counted, listed, type NextStep } from "../../support/index.js";
import type { ChangeEntry } from "../entries.js";
import { gateSteps, hintsStep } from "../next-step.js";
import { describeCounts, headlineAlerts, STUCK_STEPS, TITLES } from "../phrases.js";
import { describeQueryFailure, describeRemovedQueries, listedQueryGroups } from "../queries.js";
import { blocks, titleLines, type MarkdownContext } from "./context.js";
import { code, prose } from "./escape.js";
import { bytesOf, largestFitting, MARKDOWN_LIMITS } from "./fit.js";
import { commandBlock } from "./route.js";
import { entriesOfPlan, isSettledEntry, planSection, type Room } from "./section.js";

const MOST_ITEMS = 20;
/** No row is shorter. */
const ROW_BYTES = 100;
/** The fence and the sentences round a diff. */
const DIFF_FRAME_BYTES = 300;

function verdictLine(plans: readonly GraphPlan[], scope: string): string {
  const verdict = worstVerdict(plans);
  const counts = verdict === "none" ? "" : `: ${describeCounts(summarize(allChanges(plans)))}`;
  return TITLES[verdict] + counts + scope + headlineAlerts(plans.map(({ plan }) => plan));
}

function whyStopped(plan: Plan): string {
  const { queries, removesQueries, objections, savedSteps } = plan.gate;
  if (queries) return describeQueryFailure(plan);
  if (removesQueries) return describeRemovedQueries(plan);
  if (objections.length > 0) return "The engine contradicts the plan.";
  return savedSteps ? STUCK_STEPS : "This gate lets no such change through.";
}

/** The outcome of the check, and the one thing that would mend it. */
function checkLines(plans: readonly GraphPlan[], { folder }: MarkdownContext): string {
  const failed = failedPlans(plans)[0]?.plan;
  const gate = plans.find(({ plan }) => plan.gate.isSet)?.plan.gate;
  const hinted = plans.find(({ plan }) => plan.suggestions.length > 0)?.plan;
  const step: NextStep | undefined = failed
    ? (gateSteps(failed)[0] ?? { sentence: whyStopped(failed) })
    : hinted && hintsStep(hinted);
  const conditions = gate?.conditions.length ? ` (${code(gate.conditions.join())})` : "";
  const outcome = gate
    ? `**The check ${failed ? "failed" : "passed"}**${conditions}.`
    : "No gate is set, so the check passes.";
  return blocks(
    [
      outcome,
      step && prose(step.sentence),
      step?.command && folder && `Run this in the folder ${code(folder)}.`,
    ]
      .filter(Boolean)
      .join(" "),
    step?.command && commandBlock(step.command),
    // An approval of the changes would leave the check failing.
    ...(failed && awaitsRebuildApproval(failed)
      ? gateSteps(failed).slice(1).slice(-1)
      : []
    ).flatMap(({ sentence, command }) => [prose(sentence), command && commandBlock(command)]),
  );
}

function shownGraphs(
  plans: readonly GraphPlan[],
  { entries, items }: Pick<Room, "entries" | "items">,
): GraphPlan[] {
  const hasNews = ({ plan }: GraphPlan): boolean =>
    plan.needsHints || plan.diagnostics.length + listedQueryGroups(plan).length > 0;
  const noteworthy = new Set(plans.filter(hasNews).slice(0, items));
  return plans.filter(
    (one) => noteworthy.has(one) || entriesOfPlan(one.plan).some((entry) => entries.has(entry)),
  );
}

function clusterSections(
  plans: readonly GraphPlan[],
  room: Room,
  context: MarkdownContext,
): string {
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
        : !unreadable && allChanges(plans).length > 0 && `${engine} applies every plan in place.`,
      unchanged && `No changes in ${unchanged}.`,
    ]
      .filter(Boolean)
      .join(" "),
    ...shownGraphs(plans, room).map(({ id = "", plan }) =>
      blocks(
        `### Graph ${code(id)}: ${verdictLine([{ id, plan }], "")}`,
        planSection(plan, room, context),
      ),
    ),
  );
}

/** Always fits: the diff gives way first, then safe changes, then the least severe of the rest. */
export function planMarkdown(plans: readonly GraphPlan[], given: MarkdownContext = {}): string {
  const single = onlyPlan(plans);
  const context = { subject: single?.schemas.after.source.name, ...given };
  const { limit = MARKDOWN_LIMITS.comment } = context;
  const verdict = verdictLine(plans, single ? "" : ` in ${counted(plans.length, "graph")}`);
  const opening = `${titleLines(verdict, context)} ${checkLines(plans, context)}`.trim();
  const isQuiet = (entry: ChangeEntry): number =>
    Number(
      isSettledEntry(entry) || entry.changes.every(({ approval, inPlace }) => approval && inPlace),
    );
  const byPriority = worstFirst(
    plans.flatMap(({ plan }) => entriesOfPlan(plan)).sort((a, b) => isQuiet(a) - isQuiet(b)),
  );

  function render(count: number, diffBytes = 0): string {
    const room = {
      entries: new Set(byPriority.slice(0, count)),
      items: Math.min(count, MOST_ITEMS),
      hintBytes: Math.min(limit / 2, count * ROW_BYTES * 4),
      diffBytes,
    };
    const hidden = byPriority.slice(count).flatMap(({ changes }) => changes);
    const rows =
      hidden.length > 0
        ? ` and ${counted(hidden.length, "change")} (${describeCounts(summarize(hidden))})`
        : "";
    const omission = `_Left out to fit: the source diff${rows}. \`${plans[0]?.plan.routeArguments.program ?? DEFAULT_PROGRAM} schema plan --diff --verbose\` prints it all._`;
    return `${blocks(opening, single ? planSection(single, room, context) : clusterSections(plans, room, context), diffBytes <= 0 && omission)}\n`;
  }

  const count = largestFitting(Math.floor(limit / ROW_BYTES), limit, render);
  const withoutDiff = render(count);
  if (count < byPriority.length) return withoutDiff;
  const sections = Math.max(
    1,
    shownGraphs(plans, { entries: new Set(byPriority), items: MOST_ITEMS }).length,
  );
  return render(count, Math.floor((limit - bytesOf(withoutDiff)) / sections) - DIFF_FRAME_BYTES);
}
