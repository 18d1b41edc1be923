import { CATALOGUE } from "../changes/catalogue/index.js";
import type { Change } from "../changes/change.js";
import { summarize, verdictOf, type Summary, type Verdict } from "../changes/classes.js";
import { ruleOf } from "../changes/classify.js";
import type { Comparison } from "../changes/compare.js";
import { diff } from "../differ/differ.js";
import type { Difference } from "../differ/difference.js";
import { matchSchemas } from "../match/match.js";
import { findRoute, removalRoute } from "../route/find.js";
import type { Route, Site } from "../route/route.js";
import { isReadable } from "../schema/compile.js";
import { mergeSteps } from "../steps/order.js";
import type { Step } from "../steps/step.js";
import { findRenames, type Renames, type Suggestion } from "../suggest/suggest.js";

/** What a plan knows beyond the two schemas. */
export interface Setting {
  /** Where the accepted schema came from. */
  readonly uri: string;
  /** The graph is removed from its cluster. */
  readonly removed?: boolean;
  readonly site: Site;
}

export interface Plan extends Comparison, Renames, Setting {
  readonly verdict: Verdict;
  readonly summary: Summary;
  readonly supported: boolean;
  readonly readable: boolean;
  readonly steps: readonly Step[];
  /** What the counts would be with the suggested hints written in. */
  readonly summaryWithHints: Summary;
  readonly route: Route;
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

function differencesWithHints(
  { schemas }: Comparison,
  suggestions: readonly Suggestion[],
): Difference[] {
  const assumed = new Map(suggestions.map(({ start, renameFrom }) => [start, renameFrom]));
  return diff(matchSchemas(schemas.before, schemas.after, () => undefined, assumed));
}

function twoFiles({ schemas }: Comparison): Setting {
  const [uri, schema] = [schemas.before.source.name, schemas.after.source.name];
  return { uri, site: { proposed: ["--schema", schema], accepted: ["--accepted", uri] } };
}

export function toPlan(comparison: Comparison, setting: Setting = twoFiles(comparison)): Plan {
  const { engine, schemas, matching, changes } = comparison;
  const renames = findRenames(schemas, matching);
  const withHints =
    renames.suggestions.length > 0
      ? differencesWithHints(comparison, renames.suggestions)
      : undefined;
  const context = { site: setting.site, engine, schema: schemas.after.source.name };
  return {
    ...comparison,
    ...renames,
    ...setting,
    verdict: verdictOf(changes),
    summary: summarize(changes),
    summaryWithHints: summarize(
      withHints?.map((difference) => CATALOGUE[ruleOf(difference)]) ?? changes,
    ),
    supported: changes.every(({ inPlace }) => inPlace),
    readable: isReadable(schemas.after),
    steps: mergeSteps(changes),
    route: setting.removed
      ? removalRoute(comparison, context)
      : findRoute(comparison, context, withHints),
  };
}
