// Finds the cheapest route for a release.
import type { Difference } from "../../diff/index.js";
import { discardsData, type Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { QueryImpact } from "../impact/impact.js";
import type { PlannedGraph, Removal } from "../plan.js";
import type { SavedSteps } from "../saved/saved.js";
import { forcesRebuild } from "../steps/refusal.js";
import type { RouteAction } from "./actions.js";
import { cheapestKind } from "../migration/choose.js";
import { migrationOf, type Migration } from "../migration/migration.js";
import { changesNeeding } from "../migration/timing.js";
import { rewriteArguments, type RewriteArguments } from "./rewrite-options.js";
import {
  clusterFileNote,
  clusterNotes,
  hintsNote,
  moveNotes,
  newerRelease,
  placeholderNote,
  staleServerNote,
} from "./notes.js";
import type { Route, RouteKind, RouteStep } from "./route.js";
import { toRouteSteps } from "./sentences.js";
import {
  acceptActions,
  backupActions,
  exportAction,
  exportFileOf,
  mendingActions,
  migrationActions,
  removalActions,
  respellActions,
} from "./sequences.js";
import { writtenTarget, type RouteTarget } from "./target.js";

const SUMMARIES: Record<RouteKind, string> = {
  none: "There is nothing to apply.",
  apply: "The graph can be changed in place, and keeps its history.",
  staged:
    "The graph can be changed in two stages, with a backfill between them, and keeps its history.",
  rebuild:
    "The graph must be rebuilt: its data moves to a new graph, without the history and the branches.",
};

const ONLY_QUERIES_GO = "The schema stays as it is. Applying the cluster removes stored queries.";

/** A route whose actions have no sentences and commands yet. */
type Outline = Omit<Route, "steps"> & { readonly actions: readonly RouteAction[] };

function outline(kind: RouteKind, actions: readonly RouteAction[]): Outline {
  return { kind, summary: SUMMARIES[kind], forcedBy: [], caveats: [], notes: [], actions };
}

function toRoute({ actions, notes, ...route }: Outline, target: RouteTarget): Route {
  const steps = toRouteSteps(actions, target);
  return { ...route, steps, notes: [...notes, ...placeholderNote(steps)] };
}

/** If the engine refuses no change, the rebuild is forced by drops whose values must be copied first. */
function changesForcingRebuild({ changes, engine }: Comparison): Change[] {
  const refused = changes.filter(({ inPlace }) => !inPlace);
  const forcing = refused.filter(({ difference }) => forcesRebuild(difference, engine));
  return [forcing, refused].find(({ length }) => length > 0) ?? changes.filter(discardsData);
}

/** A migration, and the options that give `rewrite` its data steps. */
type Chosen = readonly [Migration, RewriteArguments];

/** The migration with the data steps that the plan itself asks for, and their options. */
export function suggestedMigration(comparison: Comparison, saved: SavedSteps | undefined): Chosen {
  const savedSteps = saved?.pending?.dataSteps;
  const differences = comparison.changes.map(({ difference }) => difference);
  if (cheapestKind(differences, comparison.engine) !== "rebuild") {
    // In place, a person merges the rows that share a value, since a load cannot drop a row.
    const duplicated = changesNeeding(comparison, "deduplicate");
    const changes = comparison.changes.filter((change) => !duplicated.includes(change));
    const rewrite = rewriteArguments({ ...comparison, changes }, savedSteps);
    const migration = migrationOf(comparison, rewrite.steps);
    if (migration.kind !== "rebuild") return [migration, rewrite];
  }
  const rewrite = rewriteArguments(comparison, savedSteps);
  return [migrationOf(comparison, rewrite.steps, { rebuild: true }), rewrite];
}

function outlineOf([migration, rewrite]: Chosen, target: RouteTarget): Outline {
  const { comparison } = migration;
  const route = {
    ...outline(migration.kind, migrationActions(migration, rewrite, target)),
    needs: rewrite,
  };
  return migration.kind === "rebuild"
    ? { ...route, forcedBy: changesForcingRebuild(comparison), ...newerRelease(comparison) }
    : route;
}

/** `withHints` is what would differ if the suggested hints were written, if there are any. */
export function findRoute(
  comparison: Comparison,
  target: RouteTarget,
  withHints: readonly Difference[] | undefined,
  queries: QueryImpact | undefined,
  chosen: Chosen,
): Route {
  const route = outlineOf(chosen, target);
  const written = writtenTarget(target, route.kind === "rebuild");
  const actions = [
    ...mendingActions(queries),
    ...respellActions(comparison, target),
    ...route.actions,
    ...acceptActions(target, route.kind),
  ];
  const hints = withHints ? [hintsNote(withHints, comparison, route.kind)] : [];
  return toRoute(
    {
      ...route,
      ...(route.kind === "none" && queries?.removed.length && { summary: ONLY_QUERIES_GO }),
      actions,
      caveats: [
        ...route.caveats,
        ...(chosen[1].isGiven ? [] : moveNotes(comparison, route.kind, target)),
        ...(route.kind === "none" ? [] : staleServerNote(written)),
      ],
      notes: [
        ...hints,
        ...(route.kind === "none" ? [] : clusterFileNote(target)),
        ...(route.kind === "none" ? [] : clusterNotes(written, target)),
      ],
    },
    written,
  );
}

const REMOVAL_SUMMARIES: Record<Removal["kind"], string> = {
  graph: "Applying the cluster removes the graph, and deletes its data.",
  storage:
    "The cluster will serve the data under the new root, which this plan has not read. Unless the data is there already, copy it there first, or go back to the old root.",
  file: "No schema is left to apply. If the file was moved, name its new path.",
};

export function removalRoute(
  { kind }: Removal,
  comparison: Comparison,
  target: RouteTarget,
): Route {
  const { location } = target.routeArguments;
  // Every graph of a cluster gets this route at once, so each export needs a file of its own.
  const id = kind === "storage" && location.kind === "cluster" ? location.id : undefined;
  const backup = backupActions(comparison, target, id === undefined ? undefined : exportFileOf(id));
  const actions = kind === "graph" ? [...backup, ...removalActions(target)] : backup;
  return toRoute({ ...outline("apply", actions), summary: REMOVAL_SUMMARIES[kind] }, target);
}

/** The steps that export a cluster's graph to `file`, and then remove it. */
export const removalSteps = (target: RouteTarget, file: string): RouteStep[] =>
  toRouteSteps([exportAction(target, "backup", file), ...removalActions(target)], target);

/** A route that the engine contradicts must not be followed. */
export const withdrawnRoute = (route: Route): Route => ({
  ...route,
  summary: "The engine contradicts this plan, so no commands are given.",
  caveats: [
    "Check that the plan is for the release that your engine runs. If it is, the graph has something that the text of its schema does not show.",
  ],
  notes: [],
  steps: [],
});

export const withoutSteps = (route: Route, summary: string): Route => ({
  ...route,
  summary,
  caveats: [],
  notes: [],
  steps: [],
});

/** The graph is somewhere between the two schemas, so the route from the accepted one does not fit it. */
export const unfinishedRoute = (route: Route): Route =>
  withoutSteps(route, "A migration is unfinished, so no commands are given.");

/** Commands that left out a saved entry would skip it for good. */
export function withSavedNote(
  route: Route,
  { saved, routeArguments }: Pick<PlannedGraph, "saved" | "routeArguments">,
): Route {
  if (saved?.fault)
    return withoutSteps(route, "The saved data steps cannot run, so no commands are given.");
  if (!saved?.hasEntries || route.steps.length === 0) return route;
  const notes = [
    saved.pending &&
      `"schema rewrite" takes the saved data steps from ${saved.file}, so they need no flags.`,
    routeArguments.isFromBranch &&
      'Deploy with "schema migrate", which finds the saved steps that a graph has yet to run. These commands fit only a graph that has the schema of the base branch: one that is behind would miss steps.',
  ].filter((note) => typeof note === "string");
  return { ...route, notes: [...notes, ...route.notes] };
}
