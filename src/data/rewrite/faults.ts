// The wording of each way in which a row can break the proposed schema.
import type { Pair } from "../../diff/index.js";
import {
  entityOf,
  keyOf,
  printCardinality,
  printConstraint,
  printEndpoints,
  printValueType,
  type Constraint,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { clip, having, listed } from "../../support/index.js";
import type { Fault } from "./violations.js";

const CORRECT = "Fix these rows with --transform, or fix them in the graph before you export it.";

export const missingValue = (type: TypeDef, { name }: Property): Fault => ({
  entity: entityOf(type, name),
  code: "missing-value",
  phrase: having("no value, and one is required"),
  advice: `Supply a value with --fill '${type.name}.${name}=<value>', or with --transform.`,
});

export const missingUntilDropped = (type: TypeDef, property: Property): Fault => ({
  ...missingValue(type, property),
  code: "not-mergeable",
  phrase: having("no value, and the graph requires one until the property is dropped"),
  advice: "Drop the property in a separate migration first, or rebuild the graph.",
});

export const wrongType = (owner: TypeDef, { name, type }: Property): Fault => ({
  entity: entityOf(owner, name),
  code: "wrong-type",
  phrase: having(`a value that ${clip(printValueType(type), 120)} cannot hold exactly`),
  advice: type.values
    ? `Replace each such value with --map '${owner.name}.${name}:<old value>=<value>'.`
    : CORRECT,
});

export function brokenConstraint(type: TypeDef, constraint: Constraint): Fault {
  const rule = clip(printConstraint(constraint), 120);
  return {
    entity: entityOf(type, constraint.members[0]),
    code: constraint.kind === "range" ? "range" : "check",
    phrase: [`breaks ${rule}`, `break ${rule}`],
    advice: CORRECT,
  };
}

/** `what` names the members of a key or a `@unique`, or an id. */
export const duplicate = (type: TypeDef, what: readonly string[]): Fault => ({
  entity: entityOf(type),
  code: "duplicate",
  phrase: [
    `shares its ${listed(what)} with another row`,
    `share their ${listed(what)} with another row`,
  ],
  advice: CORRECT,
});

export const duplicateKeyed = (type: TypeDef): Fault => ({
  ...duplicate(type, keyOf(type).length > 0 ? keyOf(type) : ["id"]),
  advice: `Keep only the last of each set of duplicates with --dedupe ${type.name}, or fix the rows with --transform.`,
});

export const newIdInBatch = (type: TypeDef): Fault => ({
  ...notMergeable(type),
  phrase: ["gets a new id", "get new ids"],
  advice:
    "The edges outside the batch would lose their nodes. Convert a complete export, without --partial.",
});

export const ambiguousId = (type: TypeDef): Fault => ({
  ...duplicate(type, ["old id"]),
  advice: "An edge cannot tell which of these nodes it refers to. Fix the ids in the export.",
});

export const missingEndpoint = (edge: TypeDef, end: "from" | "to"): Fault => ({
  entity: entityOf(edge),
  code: "endpoint",
  phrase: having(`a "${end}" that matches no ${edge.endpoints?.[end].text ?? ""} node`),
  advice:
    "Check that the export is complete. If it is, repoint or drop these edges with --transform.",
});

export const outsideCardinality = (source: TypeDef, edge: TypeDef): Fault => ({
  entity: entityOf(source),
  code: "cardinality",
  phrase: having(`a number of ${edge.name} edges outside ${printCardinality(edge.cardinality)}`),
  advice: "Add or drop edges with --transform.",
});

export function retargeted({ before, after }: Pair<TypeDef>, isReversal: boolean): Fault {
  const ends = `${printEndpoints(before)}, and would be read as ${printEndpoints(after)}`;
  return {
    entity: entityOf(after),
    code: "endpoint",
    phrase: [`joins ${ends}`, `join ${ends}`],
    advice: isReversal
      ? `Swap their endpoints with --reverse ${after.name}.`
      : "Repoint or drop these edges with --transform.",
  };
}

export const unenforceable = (type: TypeDef, constraint: Constraint, cause: string): Fault => ({
  ...brokenConstraint(type, constraint),
  code: "check",
  phrase: [
    `is subject to ${clip(printConstraint(constraint), 120)}`,
    `are subject to ${clip(printConstraint(constraint), 120)}`,
  ],
  advice: `${cause}, so a load refuses these rows. Fix the constraint in the schema.`,
});

export const finerTime = (type: TypeDef, { name }: Property): Fault => ({
  entity: entityOf(type, name),
  code: "wrong-type",
  phrase: having("digits past milliseconds, which a load refuses"),
  advice: CORRECT,
});

export const notMergeable = (type: TypeDef): Fault => ({
  entity: entityOf(type),
  code: "not-mergeable",
  phrase: ["is dropped or gets a new id", "are dropped or get new ids"],
  advice:
    "A merge load cannot delete a row or change its id. Change these rows in the graph first, or rebuild the graph.",
});

export const notYetDeclared = (type: TypeDef): Fault => ({
  entity: entityOf(type),
  code: "not-mergeable",
  phrase: ["would be loaded before its type exists", "would be loaded before their type exists"],
  advice: "Add the type in a separate migration, after this one.",
});

export function blankText(type: TypeDef, vector: Property, engine: string): Fault {
  const text = vector.annotations.embed?.source ?? "";
  return {
    ...missingValue(type, vector),
    phrase: having(`a blank ${text}, from which engine ${engine} computes no vector`),
    advice: `The vector is required. Make ${vector.name} optional, or give those rows a text in ${text}: --fill supplies a missing text, and --map or --transform replaces a blank one.`,
  };
}

export const lineTooLong = (type: TypeDef): Fault => ({
  entity: entityOf(type),
  code: "too-large",
  phrase: ["takes more than 32 MiB as a line of JSON", "take more than 32 MiB as a line of JSON"],
  advice: "The engine cannot load such a long line. Shorten or drop those rows with --transform.",
});
