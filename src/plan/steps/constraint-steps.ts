import type { ConstraintSlot, TypePair } from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import { entityOf, printConstraint, type Constraint, type MarkKind } from "../../language/index.js";
import { sortedSet } from "../../support/index.js";
import { unsupported, type EngineStep } from "./engine-step.js";
import type { PlacedEngineStep } from "./order.js";

export function constraintSteps(
  slot: ConstraintSlot,
  { after: type }: TypePair,
  release: Release,
): PlacedEngineStep[] {
  const { kind } = slot;
  const isAddable =
    kind === "index" || (kind === "unique" && type.kind === "node" && release.addsUnique);
  const add = (names: readonly string[]): EngineStep => {
    const members = sortedSet(
      release.endpointFields ? names : names.map((name) => name.replace("@", "")),
    );
    const constraint = kind === "index" ? { Index: members } : { Unique: members };
    return { kind: "add_constraint", type_kind: type.kind, type_name: type.name, constraint };
  };
  const goesWithMembers = ({ members }: Constraint): boolean =>
    release.dropsConstraintsWithMembers &&
    kind !== "key" &&
    members.every((name) => !name.startsWith("@") && !type.properties.has(name));

  const markSteps = [
    ...slot.unmarked.map((name): PlacedEngineStep => ({
      topic: "mark-removed",
      subject: name,
      step: unsupported(entityOf(type, name), "cannot remove a property's @key, @unique or @index"),
    })),
    ...slot.marked.map((name): PlacedEngineStep => ({
      topic: `${kind as MarkKind}-mark-added`,
      subject: name,
      step: isAddable
        ? add([name])
        : unsupported(entityOf(type, name), `cannot mark an existing property @${kind}`),
    })),
  ];
  // An interface can mark a property with @key, @unique or @index, but has no constraints in its body.
  if (type.kind === "interface") return markSteps;

  const removal: PlacedEngineStep = {
    topic: "constraint-removed",
    subject: "",
    step: unsupported(entityOf(type), "cannot remove or alter a constraint"),
  };
  const additions = slot.added.map((constraint): PlacedEngineStep => {
    const subject = printConstraint(constraint);
    const step = isAddable
      ? add(constraint.written.map(({ text }) => text))
      : unsupported(entityOf(type), `cannot add ${subject} to an existing type`);
    return { topic: "constraint-added", subject, step };
  });
  return [...markSteps, ...(slot.removed.every(goesWithMembers) ? [] : [removal]), ...additions];
}
