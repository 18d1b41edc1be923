// What could spare the user a route, and what its commands leave open.
import type { Difference } from "../../diff/index.js";
import { releasesAfter } from "../../engine/index.js";
import { listed } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import { cheapestKind } from "./choose.js";
import { PLACEHOLDERS } from "./commands.js";
import type { Route, RouteKind, RouteStep } from "./route.js";
import { stagesOf } from "./stages.js";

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
    steps.flatMap(({ command }) => command?.words.map((word) => word.replace(/^.*=/, "")) ?? []),
  );
  const meanings = Object.entries(PLACEHOLDERS).flatMap(([word, meaning]) =>
    used.has(word) ? [`${word} with ${meaning}`] : [],
  );
  return meanings.length > 0 ? [`In the commands, replace ${listed(meanings)}.`] : [];
}
