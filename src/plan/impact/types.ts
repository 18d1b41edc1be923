// Describes how a change to a type, or to an edge connected to it, alters a query that is still valid.
import { membersOf, typeOf } from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import {
  printCardinality,
  hasFeature,
  printConstraint,
  printEndpoints,
  type Property,
  type TypeUse,
  type Use,
} from "../../language/index.js";
import { listed, quote, sortedSet } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import { changesResult, resultType } from "./values.js";

interface QueryFacts {
  readonly release: Release;
  /** Everything that the query uses. */
  readonly uses: readonly Use[];
}

/** Whether a returned node includes this property. Blobs and vectors are left out. */
export const isInObject = ({ type }: Property): boolean =>
  type.scalar !== "Blob" && type.scalar !== "Vector";

const changesIds = ({ rule }: Change): boolean => rule.startsWith("key-");

function returnedNode({ type }: TypeUse, change: Change, release: Release): string | undefined {
  const { difference } = change;
  if (changesIds(change)) return `This query returns the ids of ${type.name}, which change.`;
  if (!hasFeature(release, "nodeObjects")) return undefined;
  const each = `Each ${type.name} that this query returns`;
  if ("property" in difference) {
    const { kind, property } = difference;
    if (!isInObject(property) || (kind === "property-added" && property.nullable)) return undefined;
    return `${each} ${kind === "property-added" ? "gains" : "loses"} ${quote(property.name)}.`;
  }
  if (
    !("after" in difference) ||
    difference.kind === "inheritance" ||
    !isInObject(difference.before)
  )
    return undefined;
  const { kind, before, after } = difference;
  if (kind === "property-name")
    return `${each} has ${quote(after.name)} instead of ${quote(before.name)}.`;
  return changesResult(difference)
    ? `${each} now has ${quote(after.name)} as ${resultType(after)}.`
    : undefined;
}

function insertedRow({ type, assigned = [] }: TypeUse, change: Change): string | undefined {
  const { difference, rule } = change;
  if (changesIds(change))
    return rule === "key-removed"
      ? `This query now always adds a new ${type.name}. Before, it replaced the row with the same key.`
      : `This query replaces any ${type.name} that has the same key, and the key changes.`;
  const property =
    "after" in difference
      ? difference.after
      : difference.kind === "property-added" && difference.property;
  const isNew =
    difference.kind === "property-added" ||
    difference.kind === "nullability" ||
    difference.kind === "embed";
  return isNew && property && !property.nullable && !assigned.includes(property.name)
    ? `This query fails, because it does not set ${type.name}.${property.name}. The engine does not compute vectors on a write.`
    : undefined;
}

function writtenEdge(
  { role, type }: TypeUse,
  { difference, class: name }: Change,
): string | undefined {
  if (
    difference.kind === "constraint" &&
    name !== "safe" &&
    role === "insert" &&
    membersOf(difference.slot).every((member) => member.startsWith("@"))
  )
    return `This query fails when the new edge violates ${listed(difference.slot.added.map(printConstraint))}.`;
  if (difference.kind !== "cardinality") return undefined;
  const { before, after } = difference.types;
  const mayBreak =
    role === "insert"
      ? (after.cardinality.max ?? Infinity) < (before.cardinality.max ?? Infinity)
      : after.cardinality.min > before.cardinality.min;
  return mayBreak
    ? `This query fails when it leaves a node with a number of ${type.name} edges outside ${printCardinality(after.cardinality)}.`
    : undefined;
}

/** Describes the effect of a change to the type that the query uses. */
export function effectOnType(use: TypeUse, change: Change, release: Release): string | undefined {
  const { role, type } = use;
  const { difference } = change;
  if (role === "whole") return returnedNode(use, change, release);
  if (role === "id")
    return changesIds(change)
      ? `This query uses the ids of ${type.name}, which change.`
      : undefined;
  if (role === "edge-name")
    return difference.kind === "type-name"
      ? `This query reads @type, which is now ${quote(type.name)}.`
      : undefined;
  if (role === "binding" || role === "wildcard" || role === "edge-literal") return undefined;
  if (difference.kind === "endpoints")
    return `This query ${role === "traversal" ? "follows" : "writes to"} ${type.name}, which is now ${printEndpoints(type)} instead of ${printEndpoints(difference.types.before)}.${role === "traversal" ? "" : " Check the node ids that the query passes."}`;
  if (role === "traversal") return undefined;
  if (difference.kind === "type-added" || difference.kind === "type-name")
    return `In this query, ${quote(type.name)} now means the ${difference.kind === "type-added" ? "new" : "renamed"} ${type.kind} of that name.`;
  return (role === "insert" ? insertedRow(use, change) : undefined) ?? writtenEdge(use, change);
}

const raisesMinimum = ({ difference, rule }: Change): boolean =>
  rule === "required-edge-added" ||
  (difference.kind === "cardinality" &&
    difference.types.after.cardinality.min > difference.types.before.cardinality.min);

/** Describes the effect of a change to an edge that is, or was, connected to the node that the query uses. */
export function effectOfEdge(
  use: TypeUse,
  change: Change,
  { release, uses }: QueryFacts,
): string | undefined {
  const { role, type, ends } = use;
  const { kind } = change.difference;
  const edge = typeOf(change.difference);
  if (role === "wildcard") {
    const sides =
      kind === "endpoints"
        ? [change.difference.types.before, edge]
        : kind === "type-added" || kind === "type-dropped"
          ? [edge]
          : [];
    const wanted = sortedSet(ends?.map(({ name }) => name) ?? []).join();
    const selects = sides.map(
      ({ endpoints }) =>
        sortedSet([endpoints?.from.text ?? "", endpoints?.to.text ?? ""]).join() === wanted,
    );
    if (!selects.includes(true) || (selects.length > 1 && !selects.includes(false)))
      return undefined;
    return `The "*" in this query ${kind !== "type-dropped" && selects.at(-1) ? "now selects" : "no longer selects"} ${edge.name}.`;
  }
  const isAtNode = Object.values(edge.endpoints ?? {}).some(({ text }) => text === type.name);
  if (role === "delete" && kind === "type-added" && isAtNode)
    return `Deleting a ${type.name} now removes its ${edge.name} edges too.`;
  const isBound =
    release.minimumBindsAllNodes &&
    raisesMinimum(change) &&
    edge.endpoints?.from.text === type.name;
  const addsEdge = uses.some((other) => other.role === "insert" && other.type === edge);
  return role === "insert" && isBound && !addsEdge
    ? `This query fails, because a new ${type.name} must be inserted together with its ${edge.name} edges.`
    : undefined;
}
