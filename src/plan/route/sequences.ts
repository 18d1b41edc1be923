// The actions of each kind of route, in their order. The planner's own commands all come before the
// first write, while the graph still has the accepted schema.
import { likelyReversals } from "../../diff/index.js";
import { discardsData } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { BrokenQuery, QueryImpact } from "../impact/impact.js";
import type { ActionOf, RouteAction } from "./actions.js";
import { backfillTiming, changesNeeding, type BackfillTiming } from "./backfills.js";
import { embedRuns } from "./embeddings.js";
import { embedActions, loadActions, type Converted } from "./load.js";
import { rewriteArguments, type RewriteArguments } from "./rewrite-options.js";
import type { RouteKind } from "./route.js";
import type { Stages } from "./stages.js";
import {
  currentGraph,
  newGraph,
  newGraphId,
  newGraphPath,
  newGraphStorage,
  ROUTE_FILES,
  type RouteTarget,
} from "./target.js";

export function respellActions({ findings }: Comparison, { schema }: RouteTarget): RouteAction[] {
  const faults = findings.filter(({ level, code }) => level === "refused" && code !== "unreleased");
  const leftOver = new Set(faults.filter(({ edits }) => !edits).map(({ start }) => start)).size;
  return faults.length === 0 ? [] : [{ action: "respell", schema, leftOver }];
}

const exportAction = (
  target: RouteTarget,
  purpose: ActionOf<"export">["purpose"],
): RouteAction => ({
  action: "export",
  graph: currentGraph(target),
  file: ROUTE_FILES.export,
  purpose,
});

export const backupActions = ({ changes }: Comparison, target: RouteTarget): RouteAction[] =>
  changes.some(discardsData) ? [exportAction(target, "backup")] : [];

function applyActions(
  target: RouteTarget,
  apply: Pick<ActionOf<"apply">, "purpose"> & Partial<ActionOf<"apply">>,
): RouteAction[] {
  const needsRestart =
    target.routeArguments.location.kind === "cluster" &&
    target.engine.release.clusterApply === "by-restart";
  return [
    { action: "apply", graph: currentGraph(target), schema: target.schema, ...apply },
    ...(needsRestart ? [{ action: "manual", task: "restart" } as const] : []),
  ];
}

/** A cluster applies the file that it declares, so each stage takes that file's place in turn. */
function stageActions(
  stage: 1 | 2,
  { dropsLast }: Stages,
  target: RouteTarget,
  folder: string,
): RouteAction[] {
  const file = `${folder}/${stage}.pg`;
  const apply = applyActions(target, {
    purpose: stage === 1 ? "first-stage" : "last-stage",
    schema: file,
    dropsLast,
  });
  return target.routeArguments.location.kind === "cluster"
    ? [{ action: "manual", task: "place-stage", stage, file }, ...apply]
    : apply;
}

function convertActions(
  { options, transformed }: RewriteArguments,
  convert: Pick<ActionOf<"convert">, "out" | "backfill">,
): RouteAction[] {
  const { export: data, transform } = ROUTE_FILES;
  const action = { action: "convert", data, options, ...convert } as const;
  if (transformed.length === 0) return [action];
  return [
    { action: "manual", task: "start-transform", file: transform },
    { action: "manual", task: "write-transform", file: transform, changes: transformed },
    { ...action, transform },
  ];
}

/** What follows the conversion of a backfill. */
export function backfillTail(
  timing: BackfillTiming,
  converted: Converted,
  target: RouteTarget,
  folder: string = ROUTE_FILES.stages,
): RouteAction[] {
  const embeds = embedActions(converted);
  const loads = loadActions(converted, currentGraph(target), "backfill");
  if (timing.when !== "between") {
    const apply = applyActions(target, { purpose: "whole" });
    return timing.when === "before" ? [...loads, ...apply] : [...embeds, ...apply, ...loads];
  }
  return [
    { action: "stage", folder },
    ...embeds,
    ...stageActions(1, timing.stages, target, folder),
    ...loads,
    ...stageActions(2, timing.stages, target, folder),
  ];
}

/** Nothing if the plan needs stages that cannot be written. */
export function inPlaceActions(
  comparison: Comparison,
  target: RouteTarget,
): RouteAction[] | undefined {
  const duplicated = changesNeeding(comparison, "deduplicate");
  const first: RouteAction[] =
    duplicated.length > 0 ? [{ action: "manual", task: "deduplicate", changes: duplicated }] : [];
  const backfill = changesNeeding(comparison, "fill", "embed", "load-edges");
  const isMoving = likelyReversals(comparison.matching).length > 0;
  if (backfill.length === 0 && !isMoving && comparison.changes.every(({ inPlace }) => inPlace))
    return [
      ...first,
      ...backupActions(comparison, target),
      ...applyActions(target, { purpose: "whole" }),
    ];

  const rewrite = rewriteArguments({
    ...comparison,
    changes: comparison.changes.filter((change) => !duplicated.includes(change)),
  });
  const hasTransform = rewrite.transformed.length > 0;
  const timing = backfillTiming(comparison, hasTransform || isMoving);
  const out = ROUTE_FILES.backfill;
  return (
    timing && [
      ...first,
      exportAction(target, "backfill"),
      ...convertActions(rewrite, { out, backfill }),
      ...backfillTail(timing, { out, runs: embedRuns(comparison, hasTransform) }, target),
    ]
  );
}

/** What follows the conversion of a whole export. A cluster makes its graphs itself. */
export function rebuildTail(converted: Converted, target: RouteTarget): RouteAction[] {
  const { location } = target.routeArguments;
  const create: RouteAction[] =
    location.kind === "cluster"
      ? [
          { action: "manual", task: "declare-graph", cluster: location },
          ...applyActions(target, { purpose: "new-graph" }),
        ]
      : [{ action: "init", schema: target.schema, path: newGraphPath(target) }];
  return [
    ...embedActions(converted),
    ...create,
    ...loadActions(converted, newGraph(target), "rebuild"),
    { action: "optimize", graph: newGraphStorage(target) },
  ];
}

export function rebuildActions(comparison: Comparison, target: RouteTarget): RouteAction[] {
  const rewrite = rewriteArguments(comparison);
  const out = ROUTE_FILES.converted;
  return [
    exportAction(target, "rebuild"),
    ...convertActions(rewrite, { out }),
    ...rebuildTail({ out, runs: embedRuns(comparison, rewrite.transformed.length > 0) }, target),
    { action: "manual", task: "switch-over" },
  ];
}

export function removalActions(comparison: Comparison, target: RouteTarget): RouteAction[] {
  const { location } = target.routeArguments;
  const needsApproval = location.kind === "cluster" && !target.engine.release.deletesRemovedGraphs;
  return [
    ...backupActions(comparison, target),
    ...(needsApproval
      ? [{ action: "manual", task: "approve-removal", cluster: location } as const]
      : []),
    ...applyActions(target, { purpose: "removal" }),
  ];
}

export function acceptActions({ routeArguments }: RouteTarget, kind: RouteKind): RouteAction[] {
  const { keepsSnapshots, location } = routeArguments;
  const graphId =
    kind === "rebuild" && location.kind === "cluster" ? newGraphId(location) : undefined;
  return keepsSnapshots && kind !== "none" ? [{ action: "accept", graphId }] : [];
}

/** A cluster refuses the apply for a broken query. A standalone graph takes it, and the query fails when it is next run. */
export function mendingActions(impact: QueryImpact | undefined): RouteAction[] {
  const due =
    impact?.broken.filter(({ isStored, changes }) => isStored || changes.length > 0) ?? [];
  const isRename = ({ changes }: BrokenQuery): boolean =>
    changes.length > 0 && changes.every(({ rule }) => rule.endsWith("-renamed"));
  const names = [
    ...due.filter((query) => !isRename(query)).map(({ name }) => name),
    ...(impact?.unchecked ?? []).flatMap(({ file, isStored }) => (isStored ? file : [])),
  ];
  return [
    ...(due.some(isRename) ? [{ action: "rename" } as const] : []),
    ...(names.length > 0 ? [{ action: "manual", task: "mend-queries", names } as const] : []),
  ];
}
