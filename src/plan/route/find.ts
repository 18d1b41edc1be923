// Finds the cheapest route for a release.
import type { Difference } from "../../diff/index.js";
import type { Comparison } from "../changes/compare.js";
import type { QueryImpact } from "../impact/impact.js";
import type { Removal } from "../plan.js";
import { forcesRebuild } from "../steps/refusal.js";
import type { RouteAction } from "./actions.js";
import { cheapestKind } from "./choose.js";
import { hintsNote, moveNotes, newerRelease, placeholderNote } from "./notes.js";
import type { Route, RouteKind } from "./route.js";
import { toRouteSteps } from "./sentences.js";
import {
  acceptActions,
  backupActions,
  inPlaceActions,
  mendingActions,
  rebuildActions,
  removalActions,
  respellActions,
} from "./sequences.js";
import type { RouteTarget } from "./target.js";

const SUMMARIES: Record<RouteKind, string> = {
  none: "There is nothing to apply.",
  apply: "The engine makes every change in place.",
  staged: "Two applies get there in place, with a backfill between them.",
  rebuild: "The data must move to a new graph, which loses the history and every branch.",
};

/** A route before its actions are worded. */
type Outline = Omit<Route, "steps"> & { readonly actions: readonly RouteAction[] };

function outline(kind: RouteKind, actions: readonly RouteAction[]): Outline {
  return { kind, summary: SUMMARIES[kind], forcedBy: [], notes: [], actions };
}

function toRoute({ actions, notes, ...route }: Outline, target: RouteTarget): Route {
  const steps = toRouteSteps(actions, target);
  return { ...route, steps, notes: [...notes, ...placeholderNote(steps)] };
}

function rebuild(comparison: Comparison, target: RouteTarget): Outline {
  const { changes, engine } = comparison;
  const refused = changes.filter(({ inPlace }) => !inPlace);
  const forcing = refused.filter(({ difference }) => forcesRebuild(difference, engine));
  return {
    ...outline("rebuild", rebuildActions(comparison, target)),
    forcedBy: forcing.length > 0 ? forcing : refused,
    ...newerRelease(comparison),
  };
}

function cheapest(comparison: Comparison, target: RouteTarget): Outline {
  const kind = cheapestKind(
    comparison.changes.map(({ difference }) => difference),
    comparison.engine,
  );
  if (kind === "none") return outline(kind, []);
  const actions = kind === "rebuild" ? undefined : inPlaceActions(comparison, target);
  if (!actions) return rebuild(comparison, target);
  return outline(actions.some(({ action }) => action === "stage") ? "staged" : "apply", actions);
}

/** `withHints` is what would differ if the suggested hints were written, if there are any. */
export function findRoute(
  comparison: Comparison,
  target: RouteTarget,
  withHints: readonly Difference[] | undefined,
  queries: QueryImpact | undefined,
): Route {
  const route = cheapest(comparison, target);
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
      actions,
      notes: [...hints, ...moveNotes(comparison, route.kind, target), ...route.notes],
    },
    target,
  );
}

const REMOVAL_SUMMARIES: Record<Removal["kind"], string> = {
  graph: "The cluster gives up the graph.",
  storage:
    "The cluster serves what is under the new root, which may be nothing. Put the data there first, or restore the old root.",
  file: "No schema is left to apply. If the file was moved, name its new path.",
};

export function removalRoute(
  { kind }: Removal,
  comparison: Comparison,
  target: RouteTarget,
): Route {
  const actions = (kind === "graph" ? removalActions : backupActions)(comparison, target);
  return toRoute({ ...outline("apply", actions), summary: REMOVAL_SUMMARIES[kind] }, target);
}

/** A route that the engine contradicts must not be followed. */
export const withdrawnRoute = (route: Route): Route => ({
  ...route,
  summary: "The engine contradicts this plan, so no commands are given.",
  notes: [
    "Check that the plan is for the engine's own release. If it is, the graph holds something that its schema's text does not show.",
  ],
  steps: [],
});
