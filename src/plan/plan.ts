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

export interface Plan extends Comparison, Renames {
  /** Where the accepted schema came from. */
  readonly uri: string;
  readonly verdict: Verdict;
  readonly summary: Summary;
  readonly supported: boolean;
  readonly readable: boolean;
  readonly steps: readonly Step[];
}

export function toPlan(comparison: Comparison): Plan {
  const { schemas, matching, changes } = comparison;
  return {
    ...comparison,
    ...findRenames(schemas, matching),
    uri: schemas.before.source.name,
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
