// What a reviewer must see of one graph's plan without opening a fold.
import {
  CATALOGUE,
  openRenames,
  worstFirst,
  type Approval,
  type Change,
  type Plan,
} from "../../plan/index.js";
import { cached, counted, listed } from "../../support/index.js";
import { describeLack, otherSteps } from "../data-steps.js";
import {
  describeLikewise,
  entriesOf,
  listedChanges,
  mergedChange,
  type ChangeEntry,
} from "../entries.js";
import { isAccepted, outlookOf } from "../outlook.js";
import { deletesData, POLICIES, runsTransform, STUCK_STEPS, unreadableNotice } from "../phrases.js";
import { describeQueriesOf, describeRemovedQueries } from "../queries.js";
import { describeLikelyRenames, describeRename, renameRemarks } from "../rename-remarks.js";
import { linkOf, savedStepLine } from "./changes.js";
import { blocks, type MarkdownContext } from "./context.js";
import { bulletList, diagnosticLine } from "./diagnostics.js";
import { prose } from "./escape.js";

const MOST_RISKS = 6;
/** With more warnings than this, the fold has the rest. */
export const MOST_WARNINGS = 3;
const MOST_NAMES = 3;

export const entriesOfPlan = cached((plan: Plan) => entriesOf(listedChanges(plan)));

/** Whether an entry needs nobody's attention. */
export const isSettledEntry = ({ changes }: ChangeEntry): boolean =>
  changes.every(
    ({ class: name, inPlace, policy, queries, savedSteps }) =>
      name === "safe" && inPlace && !savedSteps && policy !== "block" && !queries?.breaks[0],
  );

/** A rule's effect first repeats the change in general words, and then says what it means for the stored rows. */
function consequenceOf(change: Change): string {
  if (deletesData(change))
    return `Its ${change.difference.kind === "type-dropped" ? "rows" : "values"} are deleted.`;
  if (change.class === "safe" || change.evidence) return "";
  const [whole = "", consequence = whole] = CATALOGUE[change.rule].effect.split(/(?<=\.) /);
  return prose(consequence);
}

const approvalLine = ({ by, reason }: Approval, what = "Approved"): string =>
  `**${what}** by ${prose(by)}: ${prose(reason)}${/[.!?]$/.test(reason) ? "" : "."}`;

function riskLine(entry: ChangeEntry, plan: Plan, context: MarkdownContext): string {
  const change = mergedChange(entry);
  const { approval, rebuildApproval, evidence, inPlace, policy, savedSteps = [] } = change;
  const remark = renameRemarks(plan).get(change);
  return [
    `**${prose(entry.changes[0].message)}**`,
    prose(describeLikewise(entry, MOST_NAMES)),
    consequenceOf(change),
    remark && prose(remark),
    // Evidence gives counts only, because ids can be personal data.
    evidence && prose(evidence.message),
    !inPlace &&
      (plan.route.forcedBy.some(({ id }) => id === change.id)
        ? "It forces the rebuild."
        : "The engine refuses it as it is."),
    prose(
      describeQueriesOf({
        ...change,
        queries: { breaks: change.queries?.breaks ?? [], alters: [] },
      }),
    ),
    ...savedSteps
      .slice(0, MOST_NAMES)
      .map((step) => `Saved step: ${savedStepLine(step, context)}.`),
    change.lacksStep && describeLack(change),
    policy && !approval && POLICIES[policy],
    approval && approvalLine(approval),
    rebuildApproval && approvalLine(rebuildApproval, "A rebuild is approved"),
    linkOf(change, plan, context),
  ]
    .filter(Boolean)
    .join(" ");
}

function removalLine({ changes }: Plan): string {
  const approvals = new Set(
    changes.flatMap(({ approval }) => (approval ? approvalLine(approval) : [])),
  );
  const open = changes.filter(({ approval }) => !approval).length;
  return [
    `**The graph loses the data of all its ${counted(changes.length, "type")}.**`,
    ...[...approvals].slice(0, MOST_NAMES),
    approvals.size > 0 && open > 0 && `${counted(open, "drop is", "drops are")} not approved.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function renameLine(plan: Plan): string | false {
  const { likely } = openRenames(plan);
  const [first] = likely;
  if (!first) return false;
  const what =
    likely.length === 1
      ? `Likely rename: ${prose(describeRename(first))}.`
      : `${counted(likely.length, "likely rename")}.`;
  return `**${what}** ${describeLikelyRenames(plan)}`;
}

/** `items` is the longest that a list may be. */
export function riskSection(plan: Plan, items: number, context: MarkdownContext): string {
  const { queries, diagnostics, saved } = plan;
  const isOpenLoss = ({ changes: [lead] }: ChangeEntry): number =>
    Number(deletesData(lead)) + 2 * Number(!lead.approval);
  const entries = worstFirst(
    entriesOfPlan(plan)
      .filter((entry) => !isSettledEntry(entry))
      .sort((a, b) => isOpenLoss(b) - isOpenLoss(a)),
  );
  // A graph that goes as a whole is one risk, and not one for each of its types.
  const shown = plan.removal ? [] : entries.slice(0, Math.min(items, MOST_RISKS));
  const hidden = plan.removal ? [] : entries.slice(shown.length).flatMap(({ changes }) => changes);
  const losses = hidden.filter(deletesData).length;
  const unchecked = queries?.unchecked.map(({ file }) => file) ?? [];
  const lines = [
    !plan.readable && `**${prose(unreadableNotice(plan))}**`,
    saved?.fault && `**${STUCK_STEPS}**`,
    plan.removal && removalLine(plan),
    runsTransform(plan) &&
      "**A saved transform runs.** It can change or delete any value, and this check has not run it. Review its code.",
    renameLine(plan),
    ...shown.map((entry) => riskLine(entry, plan, context)),
    hidden.length > 0 &&
      `…and ${counted(hidden.length, "more change")} to check${losses > 0 ? `, of which ${counted(losses, "deletes", "delete")} data` : ""}.`,
    ...otherSteps(plan, listedChanges(plan))
      .slice(0, items)
      .map((step) => `This saved step runs too: ${savedStepLine(step, context)}`),
    queries?.removed[0] && prose(describeRemovedQueries(plan)),
    unchecked.length > 0 &&
      prose(`These query files could not be checked: ${listed(unchecked, "and", MOST_NAMES)}.`),
  ].filter((line) => typeof line === "string");
  const { summary } = outlookOf(plan);
  const isPlain = plan.route.kind === "apply" && isAccepted(plan);
  return blocks(
    bulletList(lines, Infinity, String),
    !isPlain && prose(summary),
    diagnostics.length > 0 &&
      blocks(
        `**${counted(diagnostics.length, "warning")}**`,
        bulletList(diagnostics, Math.min(items, MOST_WARNINGS), diagnosticLine),
      ),
  );
}
