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

const brokenEitherWay = ({ queries }: Plan): number =>
  (queries?.broken.length ?? 0) - newlyBroken(queries).length;

/** Lists what fails the gate, although no change of the schema causes it. */
function otherFailures(plans: readonly Plan[]): string[] {
  const failing = plans.filter(({ gate }) => gate.queries);
  const broken = failing.reduce((sum, plan) => sum + brokenEitherWay(plan), 0);
  return [
    plans.some(({ gate }) => gate.unreadable) && "has lines that the engine cannot read",
    broken > 0 && `has ${counted(broken, "broken query", "broken queries")}`,
    failing.some(({ queries }) => !queries?.checked && !queries?.unchecked[0]) &&
      "has no query to check",
  ].filter((failure) => typeof failure === "string");
}

/** Names the worst that the plans do. The verdict is left out only where the loss of data says more. */
export function describeRisks(graphs: readonly GraphPlan[]): string {
  const plans = graphs.map(({ plan }) => plan);
  if (plans.some(({ unfinished }) => unfinished)) return "a migration is unfinished";
  if (plans.some(({ gate }) => gate.savedSteps)) return "the saved data steps cannot run";
  const verdict = worstVerdict(graphs);
  const removed = graphs.flatMap(({ id, plan }) =>
    plan.removal?.kind === "graph" ? code(id ?? "") : [],
  );
  if (removed.length > 0)
    return `this change removes the ${removed.length > 1 ? "graphs" : "graph"} ${listed(removed, "and", 3)}, and deletes data`;
  const risks = [...risksOf(plans), ...otherFailures(plans)].slice(0, MOST_RISKS);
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
  const others = plans.reduce((sum, plan) => sum + brokenEitherWay(plan), 0);
  const result =
    listed([
      ...(broken > 0 ? [counted(broken, "breaks", "break")] : []),
      ...(others > 0 ? [`${counted(others, "fails", "fail")} under both schemas`] : []),
    ]) || "none breaks";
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
      : `${counted(plans.length, "graph")} planned`,
    first && `for engine ${describeRelease(first.engine)}`,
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
