// Pairs the parts of two schemas, and lists what differs, with no judgement.
export { acceptedConstraints } from "./differences/constraints.js";
export { diff } from "./differences/differ.js";
export {
  membersOf,
  newlyRequired,
  ofKind,
  propertyNameOf,
  proposedPropertyOf,
  typeOf,
  type ConstraintEdited,
  type ConstraintSlot,
  type Difference,
  type InheritanceEdited,
  type PropertyAddedOrDropped,
  type PropertyEdited,
  type TypeAdded,
  type TypeEdited,
} from "./differences/difference.js";
export { fitsReversed, likelyReversals, reversalsInto } from "./differences/reversal.js";
export { fixSchema } from "./fix-schema.js";
export {
  acceptedProperty,
  matchSchemas,
  proposedPropertyName,
  proposedTypeName,
  type Matching,
  type TypePair,
} from "./match/match.js";
export type { Pair } from "./match/names.js";
export { findRenames, type Renames, type Suggestion } from "./renames/suggest.js";
