// The actions of each kind of route, in their order.
import { discardsData } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { ActionOf, RouteAction } from "./actions.js";
import { backfillActions } from "./backfills.js";
import { loadActions } from "./load.js";
import { rewriteArguments } from "./rewrite-options.js";
import type { Stages } from "./stages.js";
import { currentGraph, ROUTE_FILES, type RouteTarget } from "./target.js";

export function respellActions({ schemas }: Comparison, { schema }: RouteTarget): RouteAction[] {
  const faults = schemas.after.findings.filter(({ level }) => level === "refused");
  const leftOver = new Set(faults.filter(({ edits }) => !edits).map(({ start }) => start)).size;
  return faults.length === 0 ? [] : [{ action: "respell", schema, leftOver }];
}

const exportAction = (target: RouteTarget, purpose: "backup" | "rebuild"): RouteAction => ({
  action: "export",
  graph: currentGraph(target),
  file: ROUTE_FILES.export,
  purpose,
});

export const backupActions = ({ changes }: Comparison, target: RouteTarget): RouteAction[] =>
  changes.some(discardsData) ? [exportAction(target, "backup")] : [];

const applyAction = (
  target: RouteTarget,
  purpose: ActionOf<"apply">["purpose"],
): ActionOf<"apply"> => ({
  action: "apply",
  graph: currentGraph(target),
  schema: target.schema,
  purpose,
});

export function inPlaceActions(comparison: Comparison, target: RouteTarget): RouteAction[] {
  return [
    ...backfillActions("fill", "before", comparison, target),
    ...backfillActions("deduplicate", "before", comparison, target),
    ...backupActions(comparison, target),
    applyAction(target, "whole"),
    ...backfillActions("load-edges", "after", comparison, target),
    ...backfillActions("embed", "after", comparison, target),
  ];
}

export const removalActions = (comparison: Comparison, target: RouteTarget): RouteAction[] => [
  ...backupActions(comparison, target),
  applyAction(target, "removal"),
];

/** A cluster applies the file that it declares, so each stage takes that file's place in turn. */
function stageActions(stage: 1 | 2, { dropsLast }: Stages, target: RouteTarget): RouteAction[] {
  const file = `${ROUTE_FILES.stages}/${stage}.pg`;
  const purpose = stage === 1 ? "first-stage" : "last-stage";
  const apply = { ...applyAction(target, purpose), schema: file, dropsLast };
  return target.routeArguments.cluster
    ? [{ action: "manual", task: "place-stage", stage, file }, apply]
    : [apply];
}

export function stagedActions(
  comparison: Comparison,
  stages: Stages,
  target: RouteTarget,
): RouteAction[] {
  const backup = backupActions(comparison, target);
  return [
    { action: "stage", folder: ROUTE_FILES.stages },
    ...backfillActions("deduplicate", "before", comparison, target),
    ...(stages.dropsLast ? [] : backup),
    ...stageActions(1, stages, target),
    ...backfillActions("fill", "after", comparison, target),
    ...(stages.dropsLast ? backup : []),
    ...stageActions(2, stages, target),
    ...backfillActions("embed", "after", comparison, target),
  ];
}

function convertActions(comparison: Comparison): RouteAction[] {
  const { options, transformed } = rewriteArguments(comparison);
  const { export: data, converted: out, transform } = ROUTE_FILES;
  const convert = { action: "convert", data, out, options } as const;
  if (transformed.length === 0) return [convert];
  return [
    { action: "manual", task: "write-transform", file: transform, changes: transformed },
    { ...convert, transform },
  ];
}

export function rebuildActions(comparison: Comparison, target: RouteTarget): RouteAction[] {
  return [
    exportAction(target, "rebuild"),
    ...convertActions(comparison),
    ...loadActions(target, ROUTE_FILES.converted),
    ...backfillActions("embed", "after", comparison, target),
    { action: "manual", task: "switch-over" },
  ];
}

export const acceptActions = ({ routeArguments }: RouteTarget): RouteAction[] =>
  routeArguments.keepsSnapshots ? [{ action: "accept" }] : [];
