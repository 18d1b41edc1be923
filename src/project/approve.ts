// Gives and removes approvals.
import {
  addApprovals,
  approvalsPath,
  approverFor,
  readApprovals,
  removeApprovals,
} from "../io/index.js";
import { entityName } from "../language/index.js";
import {
  awaitsApproval,
  unusedApprovals,
  type Change,
  type GraphPlan,
  type StoredApproval,
} from "../plan/index.js";
import { planAgainStep } from "../report/index.js";
import {
  didYouMean,
  groupBy,
  ignoreBadInput,
  InputError,
  listed,
  quote,
  UsageError,
  type NextStep,
} from "../support/index.js";
import { planEverywhere } from "./environments.js";
import { loadInputs } from "./inputs/load.js";
import { lacksTwin, pickGraph, proposedCluster, schemaFiles } from "./inputs/schema-files.js";
import type { Listener } from "./listener.js";
import { loadPlans } from "./plan.js";
import { namesSource, type Settings } from "./settings/settings.js";
import { mayPlanWholeCluster } from "./settings/source.js";

export interface SavedApproval extends StoredApproval {
  readonly file: string;
}

interface PlannedChange extends GraphPlan {
  readonly change: Change;
}

const SHORTEST_PREFIX = 4;

/** A change is named by its id, by the start of its id, or by its entity with or without the kind. */
function named<T>(
  items: readonly T[],
  name: string,
  of: (item: T) => Pick<Change, "id" | "entity">,
): T[] {
  const byEntity = items.filter((item) =>
    [of(item).entity, entityName(of(item).entity)].includes(name),
  );
  if (byEntity.length > 0 || name.length < SHORTEST_PREFIX) return byEntity;
  const byId = items.filter((item) => of(item).id.startsWith(name));
  if (new Set(byId.map((item) => of(item).id)).size > 1)
    throw new InputError(`Several ids start with ${quote(name)}. Give a longer part of the id.`);
  return byId;
}

const suggestion = (name: string, known: readonly Pick<Change, "id" | "entity">[]): string =>
  didYouMean(
    name,
    known.map(({ entity }) => (name.includes(":") ? entity : entityName(entity))),
  );

const schemaPathOf = ({ plan }: GraphPlan): string => plan.schemas.after.source.name;

function findChange(all: readonly PlannedChange[], name: string): PlannedChange {
  const found = named(all, name, ({ change }) => change);
  const risky = found.filter(({ change }) => change.class !== "safe");
  const matches = risky.length > 0 ? risky : found;
  const [first] = matches;
  if (!first)
    throw new InputError(
      `No change has the id or the entity ${quote(name)}, so nothing is approved.${
        suggestion(
          name,
          all.map(({ change }) => change),
        ) || " The plan shows each change's id, and editing a change gives it a new id."
      }`,
    );
  const ids = [...new Set(matches.map(({ change }) => `${change.id} (${change.rule})`))];
  if (ids.length > 1)
    throw new InputError(
      `${quote(name)} has several changes. Name each by its id: ${listed(ids)}.`,
    );
  const places = new Set(matches.map((one) => (one.plan.removal && one.id) ?? schemaPathOf(one)));
  if (places.size > 1)
    throw new UsageError(
      `The change ${name} is in ${listed([...places])}. Pick a graph with --graph.`,
    );
  return first;
}

export function saveApprovals(
  graph: GraphPlan,
  changes: readonly Change[],
  reason: string,
  isRebuild = false,
): SavedApproval[] {
  const file = approvalsPath(schemaPathOf(graph));
  const given = {
    reason,
    by: approverFor(file),
    at: new Date().toISOString(),
    ...(graph.plan.removal && graph.id !== undefined && { graph: graph.id }),
    ...(isRebuild && { rebuild: true }),
  };
  const approvals = changes.map(({ id, entity, rule }) => ({ id, entity, rule, ...given }));
  addApprovals(file, approvals);
  return approvals.map((approval) => ({ ...approval, file }));
}

/** A rebuild carries every change that the engine refuses, so with no names it is approved for them all. */
function refusedChanges(all: readonly PlannedChange[], names: readonly string[]): PlannedChange[] {
  const refused = all.filter(({ change }) => !change.inPlace);
  if (refused.length === 0)
    throw new InputError(
      "The engine applies every change in place, so there is no rebuild to approve. If your graphs run another release, name it with --engine.",
    );
  if (names.length === 0) return refused;
  return names.map((name) => {
    if (named(refused, name, ({ change }) => change).length > 0) return findChange(refused, name);
    throw new InputError(
      `${findChange(all, name).change.id} needs no rebuild, so nothing is approved.`,
    );
  });
}

function approvalWarnings(found: readonly PlannedChange[], isRebuild: boolean): string[] {
  return found.flatMap(({ change, plan }) => {
    if (isRebuild)
      return awaitsApproval(change)
        ? `Only the rebuild is approved. The change ${change.id} is ${change.class}, and needs an approval without --rebuild too.`
        : [];
    return change.inPlace || change.rebuildApproval
      ? []
      : `Engine ${plan.engine.release.name} still refuses the change ${change.id} in place. This approval does not cover a rebuild, which is approved with --rebuild.`;
  });
}

export interface Approved {
  readonly approvals: readonly SavedApproval[];
  readonly next: NextStep | undefined;
}

export async function approveChanges(
  names: readonly string[],
  { reason, rebuild = false }: { readonly reason: string; readonly rebuild?: boolean },
  settings: Settings,
  listener: Listener,
): Promise<Approved> {
  if (reason.trim() === "")
    throw new UsageError("--reason is empty. Say why the change is acceptable.");
  const plans = await loadPlans(settings, listener.progress);
  const all = plans.flatMap((graph) => graph.plan.changes.map((change) => ({ ...graph, change })));
  const found = [
    ...new Set(rebuild ? refusedChanges(all, names) : names.map((name) => findChange(all, name))),
  ];
  const saved = plans.flatMap((graph) => {
    const changes = found.filter(({ plan }) => plan === graph.plan).map(({ change }) => change);
    return changes.length > 0 ? saveApprovals(graph, changes, reason.trim(), rebuild) : [];
  });
  approvalWarnings(found, rebuild).forEach(listener.warn);
  if (reason === "WHY")
    listener.warn(
      "The reason is the word WHY. If that is a placeholder, approve again with a real reason.",
    );
  const [first] = found;
  return {
    approvals: saved,
    next: first && planAgainStep(first.plan, mayPlanWholeCluster(settings)),
  };
}

function approvalsBeside(schemaPaths: readonly string[], { graph }: Settings): SavedApproval[] {
  return [...new Set(schemaPaths.map(approvalsPath))]
    .flatMap((file) => readApprovals(file).map((approval) => ({ ...approval, file })))
    .filter((approval) => graph === undefined || (approval.graph ?? graph) === graph);
}

export function removeSaved(approvals: readonly SavedApproval[]): SavedApproval[] {
  for (const [file, group] of groupBy(approvals, ({ file }) => file)) removeApprovals(file, group);
  return [...approvals];
}

/** This needs no plan, so it can also withdraw the approval of a change that no longer exists. */
export async function withdrawApprovals(
  names: readonly string[],
  settings: Settings,
  onlyRebuilds = false,
): Promise<SavedApproval[]> {
  // Only its source knows the graphs that a cluster has removed.
  const files =
    settings.subject.config !== undefined && namesSource(settings)
      ? await loadInputs(settings)
      : pickGraph(schemaFiles(settings.subject, await proposedCluster(settings)), settings);
  const all = approvalsBeside(
    files.map(({ path }) => path),
    settings,
  ).filter(({ rebuild }) => rebuild === true || !onlyRebuilds);
  if (names.length === 0 && all.length === 0)
    throw new InputError("No rebuild is approved, so nothing is withdrawn.");
  if (names.length === 0) return removeSaved(all);
  const found = names.flatMap((name) => {
    const matches = named(all, name, (approval) => approval);
    if (matches.length > 0) return matches;
    throw new InputError(
      `No approval has the id or the entity ${quote(name)}, so nothing is withdrawn.${suggestion(name, all)}`,
    );
  });
  return removeSaved([...new Set(found)]);
}

/** Removes the approvals that allow nothing in the plan, because they are outdated or already used. */
export async function pruneApprovals(
  settings: Settings,
  listener: Listener,
): Promise<SavedApproval[]> {
  const files = schemaFiles(
    settings.subject,
    await proposedCluster(settings).catch(ignoreBadInput),
  );
  if (lacksTwin(files.filter(({ id }) => id === settings.graph)))
    throw new UsageError(
      "Another graph has the same schema file, and may still need its approvals. Leave --graph out.",
    );
  const plans =
    settings.environments.size > 0
      ? await planEverywhere(settings, settings.graph)
      : await loadPlans(settings, listener.progress);
  return removeSaved(unusedApprovals(plans, approvalsBeside(plans.map(schemaPathOf), settings)));
}
