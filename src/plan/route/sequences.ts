// The steps by which a person carries a migration out. The planner's own commands all come before the
// first write, while the graph still has the accepted schema. A route by hand has no mark and no proof.
import { hasDeployments } from "../../engine/index.js";
import { discardsData } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { BrokenQuery, QueryImpact } from "../impact/impact.js";
import {
  hasAction,
  type ApplyStage,
  type InPlaceMigration,
  type Migration,
  type MigrationAction,
} from "../migration/migration.js";
import type { Stages } from "../migration/stages.js";
import { changesNeeding } from "../migration/timing.js";
import type { ActionOf, RouteAction } from "./actions.js";
import { newRootOf } from "./cluster.js";
import { embedActions, loadActions, type Converted } from "./load.js";
import type { RewriteArguments } from "./rewrite-options.js";
import type { RouteKind } from "./route.js";
import {
  currentGraph,
  newGraphPath,
  optimizedGraph,
  rebuiltTarget,
  ROUTE_FILES,
  type RouteTarget,
} from "./target.js";

export function respellActions({ findings }: Comparison, { schema }: RouteTarget): RouteAction[] {
  const faults = findings.filter(({ level, code }) => level === "refused" && code !== "unreleased");
  const leftOver = new Set(faults.filter(({ edits }) => !edits).map(({ start }) => start)).size;
  return faults.length === 0 ? [] : [{ action: "respell", schema, leftOver }];
}

export const exportAction = (
  target: RouteTarget,
  purpose: ActionOf<"export">["purpose"],
  file: string = ROUTE_FILES.export,
): RouteAction => ({ action: "export", graph: currentGraph(target), file, purpose });

export const exportFileOf = (id: string): string => `graph-${id.replace(/[^\w-]/g, "_")}.jsonl`;

export const backupActions = (
  { changes }: Comparison,
  target: RouteTarget,
  file?: string,
): RouteAction[] => (changes.some(discardsData) ? [exportAction(target, "backup", file)] : []);

function applyActions(
  target: RouteTarget,
  apply: Pick<ActionOf<"apply">, "purpose"> & Partial<ActionOf<"apply">>,
): RouteAction[] {
  const { clusterApply, keepsClusterLock } = target.engine.release;
  // Where the cluster has a lock, the server is stopped for the apply anyway.
  const needsRestart =
    target.routeArguments.location.kind === "cluster" &&
    clusterApply === "by-restart" &&
    keepsClusterLock.length === 0;
  return [
    { action: "apply", graph: currentGraph(target), schema: target.schema, ...apply },
    ...(needsRestart ? [{ action: "manual", task: "restart" } as const] : []),
  ];
}

/** A cluster applies the file that it declares, so each stage takes that file's place in turn. */
function stageActions(stage: 1 | 2, { dropsLast }: Stages, target: RouteTarget): RouteAction[] {
  const file = `${ROUTE_FILES.stages}/${stage}.pg`;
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

/** An apply that would only add or remove the mark is left out. */
function applyByHand(
  stage: ApplyStage,
  { timing }: InPlaceMigration,
  target: RouteTarget,
): RouteAction[] {
  if (stage === "close") return [];
  if (stage !== "whole" && timing.when === "between")
    return stageActions(stage === "open" ? 1 : 2, timing.stages, target);
  return stage === "open" && timing.when === "before"
    ? []
    : applyActions(target, { purpose: "whole" });
}

/** A cluster makes its graphs itself. */
function createActions(target: RouteTarget): RouteAction[] {
  const { location } = target.routeArguments;
  if (location.kind === "standalone")
    return [{ action: "init", schema: target.schema, path: newGraphPath(target) }];
  const cluster = newRootOf(location, target.engine.release);
  if (!cluster)
    return [
      { action: "manual", task: "declare-graph", cluster: location },
      ...applyActions(target, { purpose: "new-graph" }),
    ];
  return [
    { action: "manual", task: "declare-root", cluster },
    ...(hasDeployments(target.engine.release)
      ? []
      : [{ action: "manual", task: "import-root", cluster } as const]),
    { action: "apply", graph: [], schema: target.schema, purpose: "new-graph" },
  ];
}

function optimizeAction(
  target: RouteTarget,
  purpose: ActionOf<"optimize">["purpose"],
): RouteAction {
  const graph = optimizedGraph(target);
  return graph
    ? { action: "optimize", graph, purpose }
    : { action: "manual", task: "do-without-optimize" };
}

/** A new root starts with every graph empty, so the other graphs of the cluster must move too. */
function otherGraphActions(target: RouteTarget): RouteAction[] {
  const { routeArguments, engine } = target;
  const { location } = routeArguments;
  if (location.kind !== "cluster" || !newRootOf(location, engine.release)) return [];
  if (!location.others) return [{ action: "manual", task: "copy-others" }];
  return location.others.flatMap((id): RouteAction[] => {
    const old = { ...target, routeArguments: { ...routeArguments, location: { ...location, id } } };
    const file = exportFileOf(id);
    const graph = currentGraph(rebuiltTarget(old));
    return [
      exportAction(old, "other-graph", file),
      { action: "load", mode: "overwrite", graph, file, purpose: "other-graph" },
      optimizeAction(rebuiltTarget(old), "new-graph"),
    ];
  });
}

/** What follows the conversion of an export. */
export function afterConversion(
  migration: Migration,
  converted: Converted,
  target: RouteTarget,
): RouteAction[] {
  const isRebuild = migration.kind === "rebuild";
  const written = isRebuild ? rebuiltTarget(target) : target;
  const loads = loadActions(converted, currentGraph(written), isRebuild ? "rebuild" : "backfill");
  function byHand(step: MigrationAction): RouteAction[] {
    switch (step.action) {
      case "export":
      case "verify":
        return [];
      case "convert":
        return migration.kind === "staged" ? [{ action: "stage", folder: ROUTE_FILES.stages }] : [];
      case "embed":
        return embedActions(converted);
      case "init":
        return createActions(target);
      case "apply":
        return isRebuild ? [] : applyByHand(step.stage, migration, target);
      case "load":
        return loads.slice(step.piece - 1, step.piece);
      case "optimize":
        return isRebuild
          ? [optimizeAction(written, "new-graph"), ...otherGraphActions(target)]
          : [optimizeAction(written, "changed-graph")];
    }
  }
  return migration.actions.flatMap(byHand);
}

export function migrationActions(
  migration: Migration,
  rewrite: RewriteArguments,
  target: RouteTarget,
): RouteAction[] {
  const { comparison, kind } = migration;
  const out = kind === "rebuild" ? ROUTE_FILES.converted : ROUTE_FILES.backfill;
  const runs = migration.runs.filter(({ isRefresh }) => !isRefresh);
  const rest = afterConversion(migration, { out, runs }, target);
  if (kind === "rebuild")
    return [
      exportAction(target, "rebuild"),
      ...convertActions(rewrite, { out }),
      ...rest,
      { action: "manual", task: "switch-over" },
    ];
  const duplicated = changesNeeding(comparison, "deduplicate").filter(
    ({ savedSteps }) => !savedSteps,
  );
  const first: RouteAction[] =
    duplicated.length > 0 ? [{ action: "manual", task: "deduplicate", changes: duplicated }] : [];
  if (!hasAction(migration, "load"))
    return [...first, ...backupActions(comparison, target), ...rest];
  const backfill = changesNeeding(comparison, "fill", "embed", "load-edges");
  return [
    ...first,
    exportAction(target, "backfill"),
    ...convertActions(rewrite, { out, backfill }),
    ...rest,
  ];
}

export function removalActions(target: RouteTarget): RouteAction[] {
  const { location } = target.routeArguments;
  const needsApproval = location.kind === "cluster" && !target.engine.release.deletesRemovedGraphs;
  return [
    ...(needsApproval
      ? [{ action: "manual", task: "approve-removal", cluster: location } as const]
      : []),
    ...applyActions(target, { purpose: "removal" }),
  ];
}

export function acceptActions(target: RouteTarget, kind: RouteKind): RouteAction[] {
  if (!target.routeArguments.keepsSnapshots || kind === "none") return [];
  const { location } = rebuiltTarget(target).routeArguments;
  const isMoved = kind === "rebuild" && location.kind === "cluster";
  return [
    { action: "accept", ...(isMoved && { graphId: location.id, isWhole: location.isNewRoot }) },
  ];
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
