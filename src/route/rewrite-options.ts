// The options that `schema rewrite` needs for a plan.
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { TYPE_KINDS, type Property, type TypeDef } from "../schema/model.js";
import { cached } from "../text/cache.js";
import { partition } from "../text/lists.js";

export const TRANSFORM_FILE = "transform.mjs";

/** Past this many, one function is easier to write and to check. */
const MOST_OPTIONS = 40;

export interface RewriteNeeds {
  readonly options: readonly (readonly [flag: string, value: string])[];
  /** The changes that no constant satisfies. */
  readonly transformed: readonly Change[];
}

type Need = RewriteNeeds["options"] | "transform";

const distinctMembers = cached(
  ({ constraints }: TypeDef) =>
    new Set(
      constraints.flatMap(({ kind, members }) =>
        (kind === "key" || kind === "unique") && members.length === 1 ? members : [],
      ),
    ),
);

function optionName(type: TypeDef, { name }: Property, { schemas }: Comparison): string {
  const { types } = schemas.after;
  const isAmbiguous = TYPE_KINDS.some((kind) => kind !== type.kind && types[kind].has(type.name));
  return `${isAmbiguous ? `${type.kind}:` : ""}${type.name}.${name}`;
}

function fillNeed(type: TypeDef, property: Property, comparison: Comparison): Need {
  return distinctMembers(type).has(property.name) || property.type.scalar === "Vector"
    ? "transform"
    : [["--fill", `${optionName(type, property, comparison)}=VALUE`]];
}

function needOf({ difference, rule, evidence }: Change, comparison: Comparison): Need {
  if (evidence?.isConclusive && evidence.affected === 0) return [];
  if (difference.kind === "property-added" && !difference.property.nullable)
    return fillNeed(difference.types.after, difference.property, comparison);
  if (difference.kind === "nullability")
    return fillNeed(difference.types.after, difference.after, comparison);
  if (difference.kind === "value-type") {
    const { types, before, after } = difference;
    const name = optionName(types.after, after, comparison);
    if (before.type.values && after.type.values)
      return partition(before.type.values, after.type.values).removed.map((value) => [
        "--map",
        `${name}:${value}=VALUE`,
      ]);
  }
  switch (rule) {
    case "endpoints-changed":
    case "required-edge-added":
    case "vector-dimension-changed":
      return "transform";
    // The rewrite does these by itself, or leaves them for after the load.
    case "type-dropped":
    case "property-dropped":
    case "key-removed":
    case "date-to-datetime":
    case "embedded-vector-added":
    case "embed-added":
    case "embed-changed":
      return [];
    default:
      return evidence && evidence.affected > 0 ? "transform" : [];
  }
}

export function rewriteNeeds(comparison: Comparison): RewriteNeeds {
  const needs = comparison.changes
    .filter((change) => change.class !== "safe")
    .map((change) => ({ change, need: needOf(change, comparison) }));
  const options = needs.flatMap(({ need }) => (need === "transform" ? [] : need));
  const areFew = options.length <= MOST_OPTIONS;
  return {
    options: areFew ? options : [],
    transformed: needs
      .filter(({ need }) => need === "transform" || (!areFew && need.length > 0))
      .map(({ change }) => change),
  };
}
