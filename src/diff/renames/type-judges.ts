import {
  printCardinality,
  printValueType,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { addTo, cached } from "../../support/index.js";
import type { Matching } from "../match/match.js";
import type { Pair } from "../match/names.js";
import { nameSimilarity, wordsOf } from "./name-similarity.js";
import type { Judge } from "./pairing.js";
import type { Reword } from "./property-judge.js";

/** Nearly every type has some of these properties, so they do little to identify a type. */
const COMMONPLACE = /^(id|slug|name|title|description|(created|updated)_?[aA]t):/;

const fieldsOf = ({ properties }: TypeDef): string[] =>
  Array.from(
    properties.values(),
    ({ name, type }) => `${name}:${type.values ? "enum" : printValueType(type)}`,
  );

interface Overlap {
  /** The shared traits' part of the total weight, from 0 to 1. */
  readonly share: number;
  readonly weight: number;
}

function overlap(
  before: ReadonlySet<string>,
  after: ReadonlySet<string>,
  weigh: (trait: string) => number,
): Overlap {
  let total = 0;
  let weight = 0;
  for (const trait of after) total += weigh(trait);
  for (const trait of before) {
    total += weigh(trait);
    if (after.has(trait)) weight += weigh(trait);
  }
  return { share: total === 0 ? 0 : (2 * weight) / total, weight };
}

/** Compares types by their properties. A property counts for less if many kept types also have it. */
function structureJudge(kept: Iterable<Pair<TypeDef>>): Judge<TypeDef> {
  const holders = new Map<string, number>();
  for (const { after } of kept)
    for (const field of fieldsOf(after)) holders.set(field, (holders.get(field) ?? 0) + 1);
  const weigh = (field: string): number =>
    (COMMONPLACE.test(field) ? 0.3 : 1) / (1 + (holders.get(field) ?? 0) / 4);
  const fields = cached((type: TypeDef) => new Set(fieldsOf(type)));
  return {
    traits: (type) => [...wordsOf(type.name), ...fields(type), type.annotations.description ?? ""],
    score(before, after) {
      const { share, weight } = overlap(fields(before), fields(after), weigh);
      const { description } = before.annotations;
      return (
        0.6 * share * Math.min(1, weight / 1.5) +
        (description && description === after.annotations.description ? 0.4 : 0)
      );
    },
  };
}

/** The edges at each node type, by name and direction. */
function edgeEndsIn({ types }: Schema): Map<string, string[]> {
  const ends = new Map<string, string[]>();
  for (const { name, annotations, endpoints } of types.edge.values()) {
    if (!endpoints) continue;
    for (const known of new Set([name, annotations.hint?.name ?? name])) {
      addTo(ends, endpoints.from.text, `${known} from`);
      addTo(ends, endpoints.to.text, `${known} to`);
    }
  }
  return ends;
}

export function nodeJudge(schemas: Pair<Schema>, matching: Matching): Judge<TypeDef> {
  const structure = structureJudge(matching.node.pairs.values());
  const ends = { before: edgeEndsIn(schemas.before), after: edgeEndsIn(schemas.after) };
  const oldEnds = cached(({ name }: TypeDef) => new Set(ends.before.get(name)));
  const newEnds = cached(({ name }: TypeDef) => new Set(ends.after.get(name)));
  const words = cached(({ name }: TypeDef) => wordsOf(name));
  return {
    traits: (type, side) => [...structure.traits(type, side), ...(ends[side].get(type.name) ?? [])],
    score: (before, after) =>
      0.55 * nameSimilarity(words(before), words(after)) +
      structure.score(before, after) +
      0.45 * overlap(oldEnds(before), newEnds(after), () => 1).share +
      0.05 * Number(sameFields(before, after)),
  };
}

const sameFields = (before: TypeDef, after: TypeDef): boolean =>
  before.properties.size === after.properties.size &&
  [...before.properties.keys()].every((name) => after.properties.has(name));

/** `nodeName` gives the proposed name of an accepted node type. */
export function edgeJudge(
  matching: Matching,
  nodeName: (name: string) => string,
  reword: Reword,
): Judge<TypeDef> {
  const structure = structureJudge(matching.edge.pairs.values());
  const route = ({ endpoints }: TypeDef, side: keyof Pair<TypeDef>): string =>
    [endpoints?.from.text ?? "", endpoints?.to.text ?? ""]
      .map((name) => (side === "before" ? nodeName(name) : name))
      .join(" -> ");
  return {
    traits: (type, side) => [...structure.traits(type, side), route(type, side)],
    score(before, after) {
      // If the endpoints differ, the edge's rows cannot be kept, so a rename hint would not save any data.
      if (route(before, "before") !== route(after, "after")) return 0;
      const words = wordsOf(after.name);
      const name = Math.max(
        nameSimilarity(wordsOf(before.name), words),
        nameSimilarity(reword(before.name), words),
      );
      const old = printCardinality(before.cardinality);
      const now = printCardinality(after.cardinality);
      return (
        0.3 + 0.6 * name + structure.score(before, after) + (old === now && old !== "0.." ? 0.1 : 0)
      );
    },
  };
}
