// The comment: what is at risk, then what to do, and then as many details as fit.
import {
  failedPlans,
  nextCommand,
  onlyPlan,
  openRenames,
  PLANNER_PROGRAM,
  summarize,
  worstFirst,
  type GraphPlan,
  type Plan,
} from "../../plan/index.js";
import { entityName } from "../../language/index.js";
import { capitalized, counted, listed, PLACEHOLDERS, type NextStep } from "../../support/index.js";
import type { ChangeEntry } from "../entries.js";
import { gateSteps, nextOf } from "../next-step.js";
import { deletesData, describeCounts, STUCK_STEPS } from "../phrases.js";
import { listedQueryGroups } from "../queries.js";
import { migrationStep } from "../rehearsal-step.js";
import { blocks, foldedBlock, type MarkdownContext } from "./context.js";
import { code } from "./escape.js";
import { bytesOf, largestFitting, MARKDOWN_LIMITS } from "./fit.js";
import { describeRisks, opening } from "./opening.js";
import { entriesOfPlan, isSettledEntry, riskSection } from "./risks.js";
import { routeBlock, stepBlock } from "./route.js";
import { detailSection, type Room } from "./section.js";

const MOST_ITEMS = 20;
/** No row of a table is shorter than this. */
const ROW_BYTES = 100;
/** The fence and the sentences around a diff take at most this much. */
const DIFF_FRAME_BYTES = 300;

function whyStopped(plan: Plan): string {
  const { objections, savedSteps } = plan.gate;
  if (objections.length > 0) return "The engine contradicts the plan, so no gate can pass it.";
  return savedSteps
    ? STUCK_STEPS
    : "This gate fails on any change, and no approval lets a change pass it.";
}

/** A single drop beside an addition may be a rename that the planner did not recognise. */
function unseenRenameSteps(plan: Plan): NextStep[] {
  const [drop, other] = plan.gate.changes.filter(deletesData);
  const added = drop?.difference.kind.replace("dropped", "added");
  const { likely, lessSure } = openRenames(plan);
  const mayBeRename = plan.changes.some(({ difference }) => difference.kind === added);
  if (!drop || other || !mayBeRename || likely.length + lessSure.length > 0) return [];
  const name = entityName(drop.entity);
  return [
    {
      sentence: `If you renamed ${name}, record the rename instead:`,
      command: nextCommand("rename", plan, [name, PLACEHOLDERS.NEW_NAME]),
    },
  ];
}

/** Lists the steps that get the first failing graph through the gate, or else gives the next step. */
function stepsOf(graphs: readonly GraphPlan[]): NextStep[] {
  const [{ plan: failed } = {}, ...others] = failedPlans(graphs);
  if (!failed) {
    const next = nextOf(
      graphs.map(({ plan }) => plan),
      true,
    );
    return next ? [next.step] : [];
  }
  const steps = gateSteps(failed);
  if (steps.length === 0) return [{ sentence: whyStopped(failed) }];
  const ids = listed(
    others.map(({ id = "" }) => id),
    "and",
    4,
  );
  const rest =
    ids &&
    `The check also fails for ${ids}. The plan gives the steps for that once this graph passes.`;
  return [...steps, ...unseenRenameSteps(failed), ...(rest ? [{ sentence: rest }] : [])];
}

function stepsBlock(steps: readonly NextStep[], { folder }: MarkdownContext): string {
  const hasCommand = steps.some(({ command }) => command);
  return blocks(
    ...steps.map((step, index) => (index === 0 ? "**Next:** " : "") + stepBlock(step)),
    hasCommand && folder && `Run the commands in the folder ${code(folder)}.`,
  );
}

function deployFold(graphs: readonly GraphPlan[], items: number, isNext: boolean): string | false {
  const plans = graphs.map(({ plan }) => plan);
  const routes = graphs.slice(0, items).flatMap(({ id, plan }) => {
    const route = routeBlock(plan, items);
    return route && id !== undefined ? [`**Graph ${code(id)}**`, route] : route;
  });
  // A likely rename would ask for data steps that the rename makes unnecessary.
  const step = plans.some(({ explained }) => explained.size > 0)
    ? undefined
    : migrationStep(plans, true);
  const migrates = plans.some(({ route }) => route.kind !== "none");
  return (
    items > 0 &&
    migrates &&
    foldedBlock(
      "How to deploy",
      ...routes,
      step && !isNext ? stepBlock(step) : "",
      step || plans.some(({ explained }) => explained.size > 0)
        ? `After the merge, run \`${PLANNER_PROGRAM} schema migrate\` for each environment. It runs the saved data steps, and verifies the rows. To migrate by hand instead, \`${PLANNER_PROGRAM} schema plan --verbose\` prints the steps.`
        : "",
    )
  );
}

function shownGraphs(
  plans: readonly GraphPlan[],
  { entries, items }: Pick<Room, "entries" | "items">,
): GraphPlan[] {
  const hasNews = ({ plan }: GraphPlan): boolean =>
    plan.explained.size + plan.diagnostics.length + listedQueryGroups(plan).length > 0;
  const noteworthy = new Set(plans.filter(hasNews).slice(0, items));
  return plans.filter(
    (one) => noteworthy.has(one) || entriesOfPlan(one.plan).some((entry) => entries.has(entry)),
  );
}

/** Gives the part above the commands and the part below them. In a cluster, each graph has a heading in both. */
function sections(
  graphs: readonly GraphPlan[],
  room: Room,
  context: MarkdownContext,
): [risks: string, details: string] {
  const single = onlyPlan(graphs);
  if (single)
    return [riskSection(single, room.items, context), detailSection(single, room, context)];
  const shown = shownGraphs(graphs, room);
  const unchanged = graphs.flatMap(({ id = "", plan }) => (plan.changes[0] ? [] : code(id)));
  const risks = shown.map((graph) =>
    blocks(
      `### Graph ${code(graph.id ?? "")}`,
      riskSection(graph.plan, room.items, context) || `${capitalized(describeRisks([graph]))}.`,
    ),
  );
  const details = shown.map(({ id = "", plan }) =>
    blocks(`### Details of ${code(id)}`, detailSection(plan, room, context)),
  );
  return [
    blocks(unchanged.length > 0 && `No changes in ${listed(unchanged, "and", 4)}.`, ...risks),
    blocks(...details),
  ];
}

/** The comment always fits. The diff is left out first, then safe changes, then the least severe of the rest. */
export function planMarkdown(plans: readonly GraphPlan[], given: MarkdownContext = {}): string {
  const context = { subject: onlyPlan(plans)?.schemas.after.source.name, ...given };
  const { limit = MARKDOWN_LIMITS.comment } = context;
  const head = opening(plans, context);
  const steps = stepsOf(plans);
  const isMigrationNext = steps.some(({ command }) =>
    ["migrate", "transform"].includes(command?.words[2] ?? ""),
  );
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
    const omission = `_Left out to fit: the source diff${rows}. \`${PLANNER_PROGRAM} schema plan --diff --verbose\` prints everything._`;
    const [risks, details] = sections(plans, room, context);
    return `${blocks(
      head,
      risks,
      stepsBlock(steps, context),
      details,
      deployFold(plans, room.items, isMigrationNext),
      diffBytes <= 0 && omission,
    )}\n`;
  }

  const count = largestFitting(Math.floor(limit / ROW_BYTES), limit, render);
  const withoutDiff = render(count);
  if (count < byPriority.length) return withoutDiff;
  const shown = Math.max(
    1,
    shownGraphs(plans, { entries: new Set(byPriority), items: MOST_ITEMS }).length,
  );
  return render(count, Math.floor((limit - bytesOf(withoutDiff)) / shown) - DIFF_FRAME_BYTES);
}
