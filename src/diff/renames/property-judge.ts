import {
  numbersContain,
  printConstraint,
  printValueType,
  type Property,
  type TypeDef,
  type ValueType,
} from "../../language/index.js";
import { addTo, partition } from "../../support/index.js";
import type { Pair } from "../match/names.js";
import { nameSimilarity, wordsOf } from "./name-similarity.js";
import type { Judge } from "./pairing.js";

/** Splits an accepted name into words, and replaces the name of each renamed type with its new name. */
export type Reword = (name: string) => string[];

function enumOverlap({ values: before }: ValueType, { values: after }: ValueType): number {
  if (!before || !after) return 0;
  const shared = before.length - partition(before, after).removed.length;
  return shared < 2 ? 0 : (2 * shared) / (before.length + after.length);
}

function typeSimilarity(before: ValueType, after: ValueType): number {
  if (printValueType(before) === printValueType(after)) return 1;
  if (before.values && after.values) return enumOverlap(before, after);
  const isAkin =
    (before.scalar === after.scalar && before.list === after.list) ||
    numbersContain(after, before) ||
    (before.scalar === "Date" && after.scalar === "DateTime");
  return isAkin ? 0.8 : 0;
}

/**
 * Lists each property's constraints, description, embedding and vector size. Each has a weight, which is
 * higher the less likely two unrelated properties are to share it.
 */
function signaturesIn({ constraints, properties }: TypeDef): Map<string, [string, number][]> {
  const signatures = new Map<string, [string, number][]>();
  for (const constraint of constraints) {
    const weight = { key: 0.35, range: 0.3, check: 0.35, unique: 0.15, index: 0.03 }[
      constraint.kind
    ];
    const signature = printConstraint({ ...constraint, members: [] });
    for (const name of constraint.members) addTo(signatures, name, [signature, weight]);
  }
  for (const { name, annotations, type } of properties.values()) {
    if (annotations.description) addTo(signatures, name, [annotations.description, 0.35]);
    if (annotations.embed)
      addTo(signatures, name, [`@embed ${annotations.embed.source ?? ""}`, 0.35]);
    if (type.dimension) addTo(signatures, name, [`Vector ${type.dimension}`, 0.1]);
  }
  return signatures;
}

export function propertyJudge(types: Pair<TypeDef>, reword: Reword): Judge<Property> {
  const signatures = { before: signaturesIn(types.before), after: signaturesIn(types.after) };
  const signaturesOf = ({ name }: Property, side: keyof Pair<TypeDef>): Map<string, number> =>
    new Map(signatures[side].get(name));
  return {
    traits: (property, side) => [
      ...wordsOf(property.name),
      printValueType(property.type),
      ...signaturesOf(property, side).keys(),
    ],
    score(before, after) {
      const type = typeSimilarity(before.type, after.type);
      const words = wordsOf(after.name);
      const name = Math.max(
        nameSimilarity(wordsOf(before.name), words),
        nameSimilarity(reword(before.name), words),
      );
      if (type === 0) return 0.5 * name;
      const kept = signaturesOf(after, "after");
      let evidence = 0.35 * enumOverlap(before.type, after.type);
      for (const [signature, weight] of signaturesOf(before, "before"))
        if (kept.has(signature)) evidence += weight;
      return 0.6 * name + 0.25 * type + evidence + (before.nullable === after.nullable ? 0.01 : 0);
    },
  };
}
