// The notes of a route: what could avoid it, and what its commands leave to the user.
import { likelyReversals, typeOf, type Difference } from "../../diff/index.js";
import { hasDeployments, releasesAfter } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import {
  clip,
  commandLine,
  listed,
  placeholderIn,
  PLACEHOLDERS,
  type Command,
  type PlaceholderName,
} from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { cheapestKind } from "../migration/choose.js";
import { clusterMigrationCommand } from "./commands.js";
import type { Route, RouteKind, RouteStep } from "./route.js";
import { stagesOf } from "../migration/stages.js";
import type { RouteTarget } from "./target.js";

const OUTCOMES: Record<RouteKind, string> = {
  none: "there is nothing to apply",
  apply: "the plan applies in place",
  staged: "the plan applies in stages",
  rebuild: "it is still a rebuild",
};

/** Finds the first newer release that needs no rebuild for this plan, if there is one. */
export function newerRelease(
  comparison: Comparison,
): Pick<Route, "avoidedFrom" | "caveats"> | undefined {
  if (comparison.changes.every(({ inPlace }) => inPlace)) return undefined;
  const differences = comparison.changes.map(({ difference }) => difference);
  for (const release of releasesAfter(comparison.engine.release)) {
    const engine = {
      ...comparison.engine,
      release,
      olderGraph:
        release.endpointFields &&
        (comparison.engine.olderGraph || !comparison.engine.release.endpointFields),
    };
    const kind = cheapestKind(differences, engine);
    if (kind === "rebuild") continue;
    if (kind === "staged" && !stagesOf({ ...comparison, engine })) continue;
    const note = `A newer engine avoids the rebuild: from ${release.name}, ${OUTCOMES[kind]}.`;
    return { avoidedFrom: release.name, caveats: [note] };
  }
  return undefined;
}

/** `withHints` is what would differ if the suggested hints were written. */
export function hintsNote(
  withHints: readonly Difference[],
  { engine }: Comparison,
  kind: RouteKind,
): string {
  const hinted = cheapestKind(withHints, engine);
  const outcome = hinted === kind ? "" : ` With the renames, ${OUTCOMES[hinted]}.`;
  return `These steps delete the data of the likely renames. If those are real renames, record them with "schema rename" and plan again.${outcome}`;
}

const MEANINGS: Partial<Record<PlaceholderName, string>> = {
  GRAPH: "the graph's path or name",
  CLUSTER: "the folder of the cluster's cluster.yaml",
  CLUSTER_COPY:
    "a fresh copy of the cluster's folder in which \"storage:\" is the absolute path of this graph's root (the folder itself leads the engine to another cluster)",
  NAME: "the name under which the engine knows the cluster's server",
  ROOT: "the root of the cluster's storage",
  NEW_ROOT: "the absolute path or the address of the new storage root",
  URL: "the server's address",
  ID: "the graph's id in its cluster",
  LOCK_ID: "the id of the lock that is held at that step",
  ACTOR: "your name",
  ACCEPTED: "a file that holds the accepted schema",
  VALUE: "a value of your choice",
};

/** Says what to put in place of each placeholder in these commands, as in "<graph> with the graph's path". */
export function replacementsFor(steps: readonly { readonly command?: Command }[]): string {
  const used = new Set(steps.flatMap(({ command }) => command?.words.map(placeholderIn) ?? []));
  return listed(
    Object.entries(MEANINGS).flatMap(([name, meaning]) => {
      const placeholder = PLACEHOLDERS[name as PlaceholderName];
      return used.has(placeholder) ? `${placeholder} with ${meaning}` : [];
    }),
  );
}

export function placeholderNote(steps: readonly RouteStep[]): string[] {
  const replacements = replacementsFor(steps);
  return replacements ? [`In the commands, replace ${replacements}.`] : [];
}

/** The drops whose data could go into something that the plan adds. */
export function possibleMoves({ changes, matching }: Comparison): Change[] {
  const reversed = new Set(
    likelyReversals(matching).flatMap(({ before, after }) => [before, after]),
  );
  const others = changes.filter(
    ({ difference }) =>
      typeOf(difference).kind !== "interface" && !reversed.has(typeOf(difference)),
  );
  const hasRoom = others.some(
    ({ difference: { kind } }) => kind === "type-added" || kind === "property-added",
  );
  return hasRoom ? others.filter(({ difference: { kind } }) => kind.endsWith("-dropped")) : [];
}

export function moveNotes(comparison: Comparison, kind: RouteKind, target: RouteTarget): string[] {
  const reversals = likelyReversals(comparison.matching).map(
    ({ before, after }) => `${after.name} is ${before.name} in the other direction`,
  );
  const moves = possibleMoves(comparison).map(({ entity }) => clip(entityName(entity), 80));
  const isOffered = moves.length > 0 && (kind === "rebuild" || stagesOf(comparison)?.dropsLast);
  const { program } = target.routeArguments;
  return [
    reversals.length > 0 &&
      `The commands assume that ${listed(reversals)}. If that is wrong, leave out --reverse.`,
    isOffered &&
      `To move the data of ${listed(moves, "or", 3)} into something that this plan adds, copy it with a transform. "${program} schema transform" writes a template for that.`,
  ].filter((note) => typeof note === "string");
}

/** An apply of a cluster reads its own files, and exits 0 if they hold no change. */
export function clusterFileNote({ routeArguments: { location }, schema }: RouteTarget): string[] {
  const note = `The cluster applies the file that its cluster.yaml names for this graph. These steps work only if that file is ${schema}. Plan with --config to be sure.`;
  return location.kind === "cluster" && location.isFileAssumed ? [note] : [];
}

export const OTHER_GRAPHS_NOTE =
  "An apply of the cluster changes all its graphs, and this plan does not show the others. Follow these steps only if no other graph's schema has changed, and no other graph's migration is unfinished.";

/** `target` is the one that the route writes to. */
export function clusterNotes(target: RouteTarget, planned: RouteTarget): string[] {
  const { location } = target.routeArguments;
  const old = planned.routeArguments.location;
  const { release } = target.engine;
  if (location.kind !== "cluster" || old.kind !== "cluster") return [];
  const command = clusterMigrationCommand(old, planned, ["--to", location.root ?? ""]);
  return [
    old.others?.length !== 0 && OTHER_GRAPHS_NOTE,
    old.isElsewhere &&
      !location.isNewRoot &&
      release.clusterApply !== "by-target" &&
      `cluster.yaml does not lead to ${old.root ?? ""}, so the engine's apply of that folder would change another cluster. "${commandLine(clusterMigrationCommand(old, planned, []))}" changes only the root that you named.`,
    old.isUnlisted &&
      release.deletesRemovedGraphs &&
      !location.isNewRoot &&
      'The graphs of the live cluster could not be listed, and an apply deletes every graph that cluster.yaml lacks. Before the apply, check with the engine\'s "cluster plan" that no graph is deleted.',
    location.isNewRoot &&
      `Every graph of the cluster moves to a new storage root, under the same id. "${commandLine(command)}" does that for every graph, and verifies the rows.`,
  ].filter((note) => typeof note === "string");
}

/** `target` is the one that the route writes to. */
export function staleServerNote({ routeArguments: { location }, engine }: RouteTarget): string[] {
  if (location.kind !== "cluster" || location.isNewRoot || hasDeployments(engine.release))
    return [];
  const advice =
    location.way === "served"
      ? " If this change is applied already, restart the server, and plan again."
      : "";
  return [`A server of ${engine.release.name} shows the old schema until it restarts.${advice}`];
}
