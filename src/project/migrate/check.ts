// The checks that must pass before a run writes anything. A resumed run repeats all of them.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { isRemote } from "../../engine/index.js";
import type { GraphDriver } from "../../io/index.js";
import {
  discardsData,
  gateOf,
  MARK_TYPE,
  migrationConditions,
  stepFlags,
  type Change,
  type Gate,
  type Migration,
  type Plan,
} from "../../plan/index.js";
import { unreadableSteps } from "../../report/index.js";
import { InputError, listed, quote, UsageError } from "../../support/index.js";
import { changesBetween } from "../newer-ref.js";
import type { MigrateOptions } from "./options.js";
import type { GraphState, MigrationProgress } from "./progress.js";
import { again, freePlace } from "./remedies.js";
import { realPathOf } from "./site.js";
import type { Survey } from "./survey.js";

export function refuseUnrunnable(plan: Plan): void {
  const { source, types } = plan.schemas.after;
  const [objection] = plan.objections;
  if (objection) throw new InputError(`${objection.message} Nothing is migrated.`);
  if (!plan.readable)
    throw new InputError(
      `Engine ${plan.engine.release.name} cannot read ${source.name} as written, so nothing is migrated.`,
      { remedies: unreadableSteps(plan) },
    );
  if (types.node.has(MARK_TYPE))
    throw new InputError(
      `${source.name} declares ${MARK_TYPE}, which is the type that marks an unfinished migration. Remove it from the file.`,
    );
}

/** The changes that the graph has not had yet. */
function remainingChanges(
  plan: Plan,
  state: GraphState,
  { made, loads }: MigrationProgress,
): Change[] {
  const left = changesBetween(state.schema, plan.schemas.after.source, plan.engine.release);
  const entities = new Set((left ?? plan.changes).map(({ entity }) => entity));
  const awaitsRows = (change: Change): boolean =>
    made < loads && change.class !== "safe" && !discardsData(change);
  return plan.changes.filter((change) => entities.has(change.entity) || awaitsRows(change));
}

/** Returns the gate if the remaining changes fail it, and undefined if they pass. */
export function failedGate(plan: Plan, found?: Survey): Gate | undefined {
  const changes = found?.progress
    ? remainingChanges(plan, found.state, found.progress)
    : plan.changes;
  if (changes.length === 0 && !plan.queries?.removed.length) return undefined;
  const gate = gateOf({ ...plan, changes }, migrationConditions(plan.gate));
  return gate.passed ? undefined : gate;
}

export const isInside = (path: string, folder: string): boolean =>
  !isRemote(path) && relative(folder, realPathOf(path)).split(sep)[0] !== "..";

export function checkPlaces(graph: string, work: string, to: string | undefined): void {
  const inGraph = [work, to].find((path) => path !== undefined && isInside(path, graph));
  if (inGraph !== undefined)
    throw new UsageError(`${inGraph} is inside the graph. Choose a place beside it.`);
  if (to === undefined || isRemote(to)) return;
  const place = realPathOf(to);
  if (isInside(work, place))
    throw new UsageError(`${work} is inside the new graph. Choose a place beside it.`);
  if (basename(dirname(place)) === "graphs" && existsSync(join(place, "../../__cluster")))
    throw new UsageError(
      `${to} is in a cluster's storage, where only the cluster may make a graph. Choose a place outside it.`,
    );
}

export function destinationOf(
  { comparison }: Migration,
  options: MigrateOptions,
  graph: string,
): string {
  const { to, rebuild, inCluster } = options;
  if (to !== undefined) return to;
  const cause = comparison.changes.every(({ inPlace }) => inPlace)
    ? "In place, this plan would drop values before the data steps have copied them"
    : "The engine refuses this plan in place";
  const place = inCluster
    ? "a new storage root, which gets every graph of the cluster. Name that root"
    : "a new graph. Name its path";
  const lead = rebuild
    ? "A rebuild moves the data"
    : `${cause}, so the data${inCluster ? ` of ${graph}` : ""} must move`;
  throw new UsageError(`${lead} to ${place} with --to.`, [
    {
      sentence: "For example:",
      command: again(options, ["--to", freePlace(options, graph)]),
    },
  ]);
}

/** Returns a warning for each option that has no effect on this migration. */
export function idleOptions(
  { kind, steps }: Migration,
  { to, rehearse, backup, force, restore, inCluster }: MigrateOptions,
  { progress, newestInPlace }: Survey,
): string[] {
  const hasAbandoned = newestInPlace?.journal.state === "abandoned";
  const needsAll =
    kind === "rebuild" ? "a rebuild" : restore ? "a restore" : steps.hasTransform && "a transform";
  return [
    kind !== "rebuild" &&
      to !== undefined &&
      !rehearse &&
      "--to has no effect here: the graph is migrated in place. Add --rebuild to make a new graph anyway.",
    backup === "touched" &&
      needsAll &&
      `--backup touched has no effect here: ${needsAll} needs the rows of every type.`,
    force &&
      !progress &&
      !hasAbandoned &&
      !restore &&
      !inCluster &&
      "--force has no effect here: no migration is unfinished.",
  ].filter((warning) => typeof warning === "string");
}

/** Returns the branches other than main. If the run `applies` a schema, any such branch is an error. */
export async function checkBranches(
  graph: GraphDriver,
  name: string,
  applies: boolean,
): Promise<string[]> {
  const branches = await graph.branches();
  if (applies && branches.length > 0)
    throw new InputError(
      `The engine applies a schema only when main is the only branch. Merge what you need, and delete ${listed(branches.map(quote))} from ${name}.`,
    );
  return branches;
}

/** Warns that the data options have no effect. Call it only for a plan with no changes. */
export function idleDataOptions(options: MigrateOptions): string[] {
  const names = new Set(stepFlags(options).map(([flag]) => flag));
  const warning = `${listed([...names])} ${names.size > 1 ? "have" : "has"} no effect here: the graph already has the proposed schema, and data steps run only together with a change.`;
  return names.size > 0 ? [warning] : [];
}

export function untriedWarnings(version: string | undefined, isUnderWay: boolean): string[] {
  if (version === undefined) return [];
  const outlook = isUnderWay
    ? "This migration has already begun, so it is too late to rehearse it."
    : "So the migration is rehearsed on a copy first, and writes only if the rehearsal passes.";
  return [
    `Engine ${version} is not a release that this planner knows, and may refuse a step halfway through the migration. ${outlook}`,
  ];
}
