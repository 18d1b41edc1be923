import type { Change } from "../changes/change.js";
import { CATALOGUE } from "../changes/catalogue/index.js";
import { summarize, verdictOf, type Summary, type Verdict } from "../changes/classes.js";
import { ruleOf } from "../changes/classify.js";
import { diff } from "../differ/differ.js";
import { matchSchemas } from "../match/match.js";
import { isReadable } from "../schema/compile.js";
import { mergeSteps } from "../steps/order.js";
import type { Step } from "../steps/step.js";
import { findRenames, type Renames, type Suggestion } from "../suggest/suggest.js";
import type { Comparison } from "./compare.js";

/** What a plan knows beyond the two schemas. */
export interface Setting {
  /** Where the accepted schema came from. */
  readonly uri: string;
  /** The graph is removed from its cluster. */
  readonly removed?: boolean;
}

export interface Plan extends Comparison, Renames, Setting {
  readonly verdict: Verdict;
  readonly summary: Summary;
  readonly supported: boolean;
  readonly readable: boolean;
  readonly steps: readonly Step[];
}

/** A plan with its graph's id, which it has only in a cluster. */
export interface GraphPlan {
  readonly id: string | undefined;
  readonly plan: Plan;
}

/** The plan, if it is of one schema file and not of a cluster. */
export const onlyPlan = ([first]: readonly GraphPlan[]): Plan | undefined =>
  first?.id === undefined ? first?.plan : undefined;

export const allChanges = (plans: readonly GraphPlan[]): Change[] =>
  plans.flatMap(({ plan }) => plan.changes);

export function toPlan(
  comparison: Comparison,
  setting: Setting = { uri: comparison.schemas.before.source.name },
): Plan {
  const { schemas, matching, changes } = comparison;
  return {
    ...comparison,
    ...findRenames(schemas, matching),
    ...setting,
    verdict: verdictOf(changes),
    summary: summarize(changes),
    supported: changes.every(({ inPlace }) => inPlace),
    readable: isReadable(schemas.after),
    steps: mergeSteps(changes),
  };
}

/** What the counts would be with the suggested hints written in. */
export function summaryWithHints(
  { schemas }: Comparison,
  suggestions: readonly Suggestion[],
): Summary {
  const assumed = new Map(suggestions.map(({ start, renameFrom }) => [start, renameFrom]));
  const matching = matchSchemas(schemas.before, schemas.after, () => undefined, assumed);
  return summarize(diff(matching).map((difference) => CATALOGUE[ruleOf(difference)]));
}
