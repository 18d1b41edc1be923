import { asStored, printConstraint, type Constraint } from "../../language/index.js";
import { groupBy, partition, sortedSet } from "../../support/index.js";
import { proposedPropertyName, type TypePair } from "../match/match.js";
import type { ConstraintSlot } from "./difference.js";

/** All keys share one slot, because a type has only one key. Other constraints get a slot by their members. */
const slotName = ({ kind, members }: Constraint): string =>
  kind === "key" ? kind : `${kind} ${members.join()}`;

const storedText = (constraint: Constraint): string => printConstraint(asStored(constraint));

const distinct = (constraints: readonly Constraint[]): Constraint[] => [
  ...new Map(constraints.map((constraint) => [storedText(constraint), constraint])).values(),
];

export function acceptedConstraints(types: TypePair): readonly Constraint[] {
  if (types.renames.size === 0) return types.before.constraints;
  return types.before.constraints.map((constraint) => ({
    ...constraint,
    members: constraint.members.map((name) => proposedPropertyName(types, name)).sort(),
  }));
}

/** The slots whose constraints or marks differ. */
export function differingSlots(types: TypePair): ConstraintSlot[] {
  const accepted = groupBy(acceptedConstraints(types), slotName);
  const proposed = groupBy(types.after.constraints, slotName);
  const unmatched = new Set(
    [...types.properties.added, ...types.properties.dropped].map(({ name }) => name),
  );
  const marksIn = (constraints: readonly Constraint[]): string[] =>
    constraints
      .flatMap(({ isMark, members }) => (isMark ? members : []))
      .filter((name) => !unmatched.has(name));

  return sortedSet([...accepted.keys(), ...proposed.keys()]).flatMap((name) => {
    const before = accepted.get(name) ?? [];
    const after = proposed.get(name) ?? [];
    const { added, removed } = partition(distinct(before), distinct(after), storedText);
    const { added: marked, removed: unmarked } = partition(marksIn(before), marksIn(after));
    const kind = (after[0] ?? before[0])?.kind;
    const differs = added.length + removed.length + marked.length + unmarked.length > 0;
    return kind && differs ? [{ kind, before, after, added, removed, marked, unmarked }] : [];
  });
}
