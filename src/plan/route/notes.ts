// What could spare the user a route, and what its commands leave open.
import { likelyReversals, typeOf, type Difference } from "../../diff/index.js";
import { hasDeployments, releasesAfter } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import { clip, commandLine, listed } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { cheapestKind } from "../migration/choose.js";
import { clusterMigrationCommand, PLACEHOLDERS } from "./commands.js";
import type { Route, RouteKind, RouteStep } from "./route.js";
import { stagesOf } from "../migration/stages.js";
import type { RouteTarget } from "./target.js";

const OUTCOMES: Record<RouteKind, string> = {
  none: "there is nothing to apply",
  apply: "the plan applies in place",
  staged: "the plan applies in stages",
  rebuild: "it is still a rebuild",
};

/** Nothing if every newer release needs the rebuild too. */
export function newerRelease(
  comparison: Comparison,
): Pick<Route, "avoidedFrom" | "notes"> | undefined {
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
    return { avoidedFrom: release.name, notes: [note] };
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
  const outcome = hinted === kind ? "" : ` With them, ${OUTCOMES[hinted]}.`;
  return `If the possible renames are real, write their hints and plan again: this route discards their data.${outcome}`;
}

export function placeholderNote(steps: readonly RouteStep[]): string[] {
  const used = new Set(
    steps.flatMap(
      ({ command }) => command?.words.map((word) => word.replace(/^.*=|\/graphs\/.*/, "")) ?? [],
    ),
  );
  const meanings = Object.entries(PLACEHOLDERS).flatMap(([word, meaning]) =>
    used.has(word) ? [`${word} with ${meaning}`] : [],
  );
  return meanings.length > 0 ? [`In the commands, replace ${listed(meanings)}.`] : [];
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
    ({ before, after }) => `${after.name} as ${before.name} reversed`,
  );
  const moves = possibleMoves(comparison).map(({ entity }) => clip(entityName(entity), 80));
  const isOffered = moves.length > 0 && (kind === "rebuild" || stagesOf(comparison)?.dropsLast);
  const { program } = target.routeArguments;
  const way =
    kind === "rebuild"
      ? ""
      : ` Then "${program} schema stage" adds and drops in two stages, which keeps the history.`;
  return [
    reversals.length > 0 &&
      `This takes ${listed(reversals)}. If that is wrong, leave --reverse out.`,
    isOffered &&
      `If the data of ${listed(moves, "or", 3)} moves to what is added, copy it with a transform: "${program} schema transform" starts one.${way}`,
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
      `Every graph of the cluster moves to a new storage root, under the same id. "${commandLine(command)}" does that for all of them, and proves each.`,
    !hasDeployments(release) &&
      !location.isNewRoot &&
      `A server of ${release.name} shows the old schema until it restarts.${old.way === "served" ? " If this change is applied already, restart the server, and plan again." : ""}`,
  ].filter((note) => typeof note === "string");
}
