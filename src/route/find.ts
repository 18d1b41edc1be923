// Finds the cheapest route for a release.
import type { Comparison } from "../changes/compare.js";
import type { Difference } from "../differ/difference.js";
import { cheapestKind, forcesRebuild } from "./choose.js";
import { applyCommand, type Context } from "./commands.js";
import { hintsNote, newerRelease, placeholderNote } from "./notes.js";
import type { Route, RouteKind, RouteStep } from "./route.js";
import {
  acceptSteps,
  applySteps,
  backupSteps,
  rebuildSteps,
  respellSteps,
  stagedSteps,
} from "./route-steps.js";
import { stagesOf } from "./stages.js";

const SUMMARIES: Record<RouteKind, string> = {
  none: "There is nothing to apply.",
  apply: "The engine makes every change in place.",
  staged: "Two applies get there in place, with a backfill between them.",
  rebuild: "The data must move to a new graph, which loses the history and every branch.",
};

function routeOf(kind: RouteKind, steps: readonly RouteStep[]): Route {
  return { kind, summary: SUMMARIES[kind], forcedBy: [], notes: [], steps };
}

function rebuild(comparison: Comparison, context: Context): Route {
  const { changes, engine } = comparison;
  const refused = changes.filter(({ inPlace }) => !inPlace);
  const forcing = refused.filter(({ difference }) => forcesRebuild(difference, engine));
  return {
    ...routeOf("rebuild", rebuildSteps(comparison, context)),
    forcedBy: forcing.length > 0 ? forcing : refused,
    ...newerRelease(comparison),
  };
}

function cheapest(comparison: Comparison, context: Context): Route {
  const kind = cheapestKind(
    comparison.changes.map(({ difference }) => difference),
    comparison.engine,
  );
  if (kind === "none") return routeOf(kind, []);
  if (kind === "apply") return routeOf(kind, applySteps(comparison, context));
  const stages = kind === "staged" && stagesOf(comparison);
  return stages
    ? routeOf("staged", stagedSteps(comparison, stages, context))
    : rebuild(comparison, context);
}

/** `withHints` is what would differ if the suggested hints were written, if there are any. */
export function findRoute(
  comparison: Comparison,
  context: Context,
  withHints: readonly Difference[] | undefined,
): Route {
  const route = cheapest(comparison, context);
  const steps = [
    ...respellSteps(comparison, context),
    ...route.steps,
    ...(route.kind === "none" ? [] : acceptSteps(context)),
  ];
  const hints = withHints ? [hintsNote(withHints, comparison, route.kind)] : [];
  return { ...route, steps, notes: [...hints, ...route.notes, ...placeholderNote(steps)] };
}

/** For a graph that its cluster no longer declares. */
export function removalRoute(comparison: Comparison, context: Context): Route {
  const steps = [
    ...backupSteps(comparison, context),
    { description: "Apply the cluster's configuration.", command: applyCommand(context) },
  ];
  return {
    ...routeOf("apply", steps),
    summary: "The cluster gives up the graph.",
    notes: placeholderNote(steps),
  };
}
