import {
  clip,
  compareDecimals,
  error,
  quote,
  refused,
  replace,
  suspect,
} from "../../../support/index.js";
import type { Bounds } from "../model.js";
import { printBounds, printConstraint, printValueType } from "../print.js";
import { asStored } from "../stored-bounds.js";
import { INTEGER_LIMITS, isInteger, isNumeric, type Scalar } from "../value-type.js";
import type { SchemaCheck } from "./scope.js";

const isAbove = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && b !== undefined && compareDecimals(a, b) > 0;

const hasFraction = (bound: string): boolean => /\.\d*[1-9]/.test(bound);

function holdsNoValue({ min, max }: Bounds, scalar: Scalar): boolean {
  if (isAbove(min, max)) return true;
  if (!isInteger(scalar)) return false;
  const [lowest, highest] = INTEGER_LIMITS[scalar].map(String);
  const betweenIntegers =
    min !== undefined &&
    max !== undefined &&
    hasFraction(min) &&
    hasFraction(max) &&
    min.split(".")[0] === max.split(".")[0];
  return betweenIntegers || isAbove(min, highest) || isAbove(lowest, max);
}

/** `@range` bounds a node's number, in a form that the release reads. */
export const validRange: SchemaCheck = ({ kind, constraints, properties }, { release, report }) => {
  for (const range of constraints) {
    if (range.kind !== "range") continue;
    const property = properties.get(range.members[0] ?? "");
    if (kind === "edge") {
      report(error("invalid-constraint", range, "An edge cannot have a @range."));
    } else if (property && !isNumeric(property.type.scalar)) {
      const type = clip(printValueType(property.type), 40);
      report(
        error(
          "invalid-constraint",
          range,
          `@range needs a number, but ${quote(property.name)} is ${type}.`,
        ),
      );
    } else if (property && holdsNoValue(range, property.type.scalar)) {
      report(
        suspect(
          "empty-range",
          range,
          `No ${property.type.scalar} lies in ${clip(printBounds(range), 60)}, so every value will be refused.`,
        ),
      );
    }
    if (range.min === undefined && !release.maximumOnlyRanges) {
      report(
        refused(
          "not-in-release",
          range,
          `Engine ${release.name} misreads "..max" as a minimum. Write both bounds.`,
        ),
      );
    }
    const stored = asStored(range);
    if (release.boundsFitI64 && printBounds(stored) !== printBounds(range)) {
      report(
        refused(
          "not-in-release",
          range,
          `Engine ${release.name} refuses an integer bound that does not fit I64. Write ${clip(printBounds(stored), 100)}, which is what earlier releases stored for it.`,
          [replace(range, printConstraint(stored))],
        ),
      );
    }
  }
};
