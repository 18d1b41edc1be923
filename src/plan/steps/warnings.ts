// Warns about what the engine may do beyond the steps that it plans.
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
        `Engines before ${fixedIn} read this maximum as a minimum. If such an engine applied this range, the stored values are at or above the bound, and ${fixedIn} and later refuse the same text as a change. To keep the stored minimum, write "${range.max ?? ""}..".`,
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
        `Engine ${release.name} plans to make ${entityName(entity)} required, but its source code suggests that the apply crashes before it writes anything. Try the change on a copy first.`,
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
