import {
  diff,
  findRenames,
  matchSchemas,
  propertyNameOf,
  typeOf,
  type Difference,
  type Renames,
  type Suggestion,
} from "../diff/index.js";
import { entityOf, isReadable } from "../language/index.js";
import { CATALOGUE } from "./changes/catalogue/all.js";
import type { Change, RewriteOption } from "./changes/change.js";
import { CLASSES, summarize, verdictOf, type Summary, type Verdict } from "./changes/classes.js";
import { ruleOf } from "./changes/classify.js";
import type { Comparison } from "./changes/compare.js";
import { queryImpact, withQueries, type QueryImpact, type QuerySources } from "./impact/impact.js";
import { cheapestKind } from "./migration/choose.js";
import type { Unfinished } from "./migration/mark.js";
import type { Migration } from "./migration/migration.js";
import { gateOf, type Gate } from "./policy/gate.js";
import {
  findRoute,
  removalRoute,
  suggestedMigration,
  unfinishedRoute,
  withdrawnRoute,
  withSavedNote,
} from "./route/find.js";
import { DEFAULT_PROGRAM, type Route, type RouteArguments } from "./route/route.js";
import { routeTargetOf } from "./route/target.js";
import type { SavedSteps } from "./saved/saved.js";
import type { EngineStep } from "./steps/engine-step.js";
import { objectionsOf, type EngineVerdict, type Objection } from "./steps/objections.js";
import { mergeEngineSteps } from "./steps/order.js";

/** Why a graph loses all its data, whatever its schema says. */
export type Removal =
  | { readonly kind: "graph" | "file" }
  | { readonly kind: "storage"; readonly from: string; readonly to: string };

export interface Backup {
  readonly file: string;
  readonly entities: readonly string[];
}

/** A rebuild has finished, and a person has yet to point the environment at the new graph. */
export interface PendingSwitch {
  readonly to: string;
  readonly sentence: string;
}

/** What a plan knows beyond the two schemas. */
export interface PlannedGraph {
  /** Where the accepted schema came from. */
  readonly uri: string;
  readonly removal?: Removal;
  /** The graph is in the middle of a migration. The accepted schema is the one from before it. */
  readonly unfinished?: Unfinished;
  /** The saved data steps. The library reads no files, and so has none. */
  readonly saved?: SavedSteps;
  /** The exports that hold values of something that the plan adds back. The newest comes first. */
  readonly backups?: readonly Backup[];
  readonly pendingSwitch?: PendingSwitch;
  readonly querySources?: QuerySources;
  /** The same changes between the schemas of a merge. The queries are those of the merge, too. */
  readonly merged?: Comparison;
  /** The graph is in a cluster that stores queries only for other graphs. */
  readonly needsNoQueries?: boolean;
  /** What the graph's own engine answered, if it was asked. */
  readonly engineVerdict?: EngineVerdict;
  readonly routeArguments: RouteArguments;
}

export interface Plan extends Comparison, Renames, PlannedGraph {
  readonly verdict: Verdict;
  readonly summary: Summary;
  readonly supported: boolean;
  readonly readable: boolean;
  readonly steps: readonly EngineStep[];
  /** What the counts would be with the suggested hints written in. */
  readonly summaryWithHints: Summary;
  /** The ids of the changes that those hints would take away. */
  readonly explained: ReadonlySet<string>;
  /** True if the hints would change the verdict or the route, so that neither can be relied on yet. */
  readonly needsHints: boolean;
  readonly route: Route;
  readonly objections: readonly Objection[];
  /** The effect on the queries, or undefined if no query was found. */
  readonly queries: QueryImpact | undefined;
  /** The gate has no conditions until `judgePlan` has set the team's. */
  readonly gate: Gate;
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

export const worstVerdict = (plans: readonly GraphPlan[]): Verdict =>
  CLASSES.find((name) => plans.some(({ plan }) => plan.verdict === name)) ?? "none";

function differencesWithHints(
  { schemas }: Comparison,
  suggestions: readonly Suggestion[],
): Difference[] {
  const assumed = new Map(suggestions.map(({ start, renameFrom }) => [start, renameFrom]));
  return diff(matchSchemas(schemas.before, schemas.after, () => undefined, assumed));
}

function explainedBy(withHints: readonly Difference[], changes: readonly Change[]): string[] {
  const keyOfDifference = (difference: Difference): string =>
    `${difference.kind} ${entityOf(typeOf(difference), propertyNameOf(difference))}`;
  const left = new Set(withHints.map(keyOfDifference));
  return changes.flatMap(({ id, difference }) => (left.has(keyOfDifference(difference)) ? [] : id));
}

/** Works out what the plan would become if these renames were recorded. */
export function hintEffects(
  comparison: Comparison,
  suggestions: readonly Suggestion[],
): Pick<Plan, "summaryWithHints" | "explained" | "needsHints"> & {
  readonly withHints?: readonly Difference[];
} {
  const { changes, engine } = comparison;
  if (suggestions.length === 0)
    return { summaryWithHints: summarize(changes), explained: new Set(), needsHints: false };
  const withHints = differencesWithHints(comparison, suggestions);
  const hinted = withHints.map((difference) => CATALOGUE[ruleOf(difference)]);
  const differences = changes.map(({ difference }) => difference);
  return {
    withHints,
    summaryWithHints: summarize(hinted),
    explained: new Set(explainedBy(withHints, changes)),
    needsHints:
      verdictOf(hinted) !== verdictOf(changes) ||
      cheapestKind(withHints, engine) !== cheapestKind(differences, engine),
  };
}

export function twoFiles({ schemas }: Comparison): PlannedGraph {
  const uri = schemas.before.source.name;
  const schema = schemas.after.source.name;
  return {
    uri,
    routeArguments: {
      program: DEFAULT_PROGRAM,
      proposed: ["--schema", schema],
      accepted: ["--accepted", uri],
      location: { kind: "standalone" },
    },
  };
}

export function toPlan(comparison: Comparison, graph: PlannedGraph = twoFiles(comparison)): Plan {
  const { schemas, matching, changes } = comparison;
  const renames = findRenames(schemas, matching);
  const { withHints, ...effects } = hintEffects(comparison, renames.suggestions);
  const target = routeTargetOf({ ...comparison, ...graph });
  const objections = graph.engineVerdict ? objectionsOf(graph.engineVerdict, comparison) : [];
  const objects = (kind: Objection["kind"]): boolean => objections.some((one) => one.kind === kind);
  const queries = graph.querySources && queryImpact(graph.querySources, graph.merged ?? comparison);
  const route = graph.removal
    ? removalRoute(graph.removal, comparison, target)
    : withSavedNote(
        findRoute(
          comparison,
          target,
          withHints,
          queries,
          suggestedMigration(comparison, graph.saved),
        ),
        graph,
      );
  const plan: Omit<Plan, "gate"> = {
    ...comparison,
    ...renames,
    ...graph,
    changes: queries ? withQueries(changes, queries) : changes,
    queries,
    objections,
    verdict: objects("drop") ? "breaking" : verdictOf(changes),
    summary: summarize(changes),
    ...effects,
    supported:
      changes.every(({ inPlace }) => inPlace) && !objects("refusal") && !queries?.blocksApply,
    readable: isReadable(comparison),
    steps: [...mergeEngineSteps(changes), ...objections.map(({ step }) => step)],
    route: graph.unfinished
      ? unfinishedRoute(route)
      : objections.length > 0
        ? withdrawnRoute(route)
        : route,
  };
  return { ...plan, gate: gateOf(plan, []) };
}

/** The plan with the route by hand of a migration whose data steps the user has chosen. */
export function withRouteOf(
  plan: Plan,
  migration: Migration,
  options: readonly RewriteOption[],
): Plan {
  const rewrite = { options, transformed: [], steps: migration.steps, isGiven: true };
  const route = findRoute(plan, routeTargetOf(plan), undefined, plan.queries, [migration, rewrite]);
  return { ...plan, route: withSavedNote(route, plan) };
}

/** The plan as it shows once its rows are counted. Its gate and its route stay those of a run that counts nothing. */
export function withEvidenceOf(plan: Plan, tested: readonly Change[]): Plan {
  const byId = new Map(tested.map((change) => [change.id, change]));
  const changes = plan.changes.map((change): Change => {
    const { evidence, class: name, message, advice } = byId.get(change.id) ?? change;
    const lacksStep = change.lacksStep && name !== "safe" ? true : undefined;
    return evidence ? { ...change, evidence, class: name, message, advice, lacksStep } : change;
  });
  const summary = summarize(changes);
  const summaryWithHints = plan.suggestions.length > 0 ? plan.summaryWithHints : summary;
  return { ...plan, changes, verdict: verdictOf(changes), summary, summaryWithHints };
}

export const asUnfinished = (plan: Plan, unfinished: Unfinished): Plan => ({
  ...plan,
  unfinished,
  route: unfinishedRoute(plan.route),
});
