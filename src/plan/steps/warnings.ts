// What the engine may do beyond the steps that it plans.
import { newlyRequired, typeOf, type Pair } from "../../diff/index.js";
import { firstRelease, type Release } from "../../engine/index.js";
import { entityName, type Schema } from "../../language/index.js";
import {
  fileWarning,
  suspect,
  toDiagnostics,
  type Diagnostic,
  type Finding,
} from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Engine } from "./predict.js";

/** Earlier releases read `..10` as `10..`, and an upgrade keeps what they stored. */
function misreadRanges({ before }: Pair<Schema>): Finding[] {
  const fixedIn = firstRelease(({ maximumOnlyRanges }) => maximumOnlyRanges);
  return [...before.types.node.values()]
    .flatMap(({ constraints }) => constraints)
    .filter(({ kind, min }) => kind === "range" && min === undefined)
    .map((range) =>
      suspect(
        "range-may-be-minimum",
        range,
        `If this was accepted before ${fixedIn}, it is stored as a minimum, and the stored values lie above it. From ${fixedIn} the same text is then a change that the engine refuses. To keep what is stored, write "${range.max ?? ""}..".`,
      ),
    );
}

function crashingApplies(changes: readonly Change[], release: Release): Diagnostic[] {
  if (!release.crashesOnRequiredInterfaceProperty) return [];
  return changes
    .filter(
      ({ difference }) =>
        typeOf(difference).kind === "interface" && newlyRequired(difference).length > 0,
    )
    .map(({ entity, location }) => ({
      ...fileWarning(
        "apply-may-crash",
        location.file,
        `Engine ${release.name} plans to make ${entityName(entity)} required, but by its source the apply crashes before it writes. Try it on a copy first.`,
      ),
      ...location,
    }));
}

export const engineWarnings = (
  schemas: Pair<Schema>,
  changes: readonly Change[],
  { release }: Engine,
): Diagnostic[] => [
  ...toDiagnostics(schemas.before.source, misreadRanges(schemas)),
  ...crashingApplies(changes, release),
];
