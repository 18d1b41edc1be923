// The first lines of a comment: whether the check passed, why, and what was compared.
import {
  allChanges,
  failedPlans,
  isAssumed,
  newlyBroken,
  summarize,
  worstVerdict,
  type GraphPlan,
  type Plan,
  type Verdict,
} from "../../plan/index.js";
import { capitalized, counted, listed } from "../../support/index.js";
import {
  describeApprovals,
  describeChanges,
  describeRelease,
  HOW_TO_SET_RELEASE,
  risksOf,
} from "../phrases.js";
import { blocks, subjectOf, type MarkdownContext } from "./context.js";
import { code, prose } from "./escape.js";

const VERDICTS: Record<Verdict, string> = {
  none: "the schema does not change",
  safe: "this change is safe",
  "needs-backfill": "this change needs a backfill",
  breaking: "this change is breaking",
};

const MOST_RISKS = 3;

/** Names the worst that the plans do. The verdict is left out only where the loss of data says more. */
export function describeRisks(graphs: readonly GraphPlan[]): string {
  const plans = graphs.map(({ plan }) => plan);
  if (plans.some(({ unfinished }) => unfinished)) return "a migration is unfinished";
  if (plans.some(({ gate }) => gate.savedSteps)) return "the saved data steps cannot run";
  const verdict = worstVerdict(graphs);
  const unreadable = plans.some(({ gate }) => gate.unreadable)
    ? ["has lines that the engine cannot read"]
    : [];
  const risks = [...risksOf(plans), ...unreadable].slice(0, MOST_RISKS);
  if (risks.length === 0) return VERDICTS[verdict];
  if (risks[0]?.startsWith("deletes")) return `this change ${listed(risks)}`;
  const link = { none: "but the request", safe: "but", "needs-backfill": "and", breaking: "and" };
  return `${VERDICTS[verdict]}, ${link[verdict]} ${listed(risks)}`;
}

function describeQueries(plans: readonly Plan[]): string {
  const impacts = plans.flatMap(({ queries }) => queries ?? []);
  if (impacts.length === 0) return "";
  const checked = impacts.reduce((sum, impact) => sum + impact.checked, 0);
  const broken = impacts.flatMap(newlyBroken).length;
  const result = broken === 0 ? "none breaks" : counted(broken, "breaks", "break");
  return `${counted(checked, "query was", "queries were")} checked, and ${result}.`;
}

export function opening(graphs: readonly GraphPlan[], context: MarkdownContext): string {
  const plans = graphs.map(({ plan }) => plan);
  const [first] = plans;
  const gate = plans.find((plan) => plan.gate.isSet)?.gate;
  const outcome = failedPlans(graphs).length > 0 ? "check failed" : gate ? "check passed" : "plan";
  const counts = describeChanges(summarize(allChanges(graphs)));
  const compared = [
    subjectOf(context),
    graphs[0]?.id === undefined
      ? first && `compared with ${code(first.uri)}`
      : `with ${counted(plans.length, "graph")}`,
    first && `for engine ${prose(describeRelease(first.engine))}`,
  ];
  const sentences = [
    `${capitalized(compared.filter(Boolean).join(", "))}.`,
    first && isAssumed(first.engine) && prose(HOW_TO_SET_RELEASE),
    counts && `${counts}.`,
    describeApprovals(plans),
    describeQueries(plans),
    gate
      ? gate.conditions.length > 0 && `The gate is ${code(gate.conditions.join())}.`
      : "No gate is set, so the check passes.",
  ];
  return blocks(
    `## Schema ${outcome}: ${describeRisks(graphs)}`,
    sentences.filter(Boolean).join(" "),
  );
}
