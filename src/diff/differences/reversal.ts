import type { TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Matching, TypePair } from "../match/match.js";
import { matchNames, type Pair } from "../match/names.js";

/**
 * Whether an edge's proposed endpoints are its accepted endpoints, swapped. This is also true of an
 * unchanged edge that joins a node type to itself.
 */
export function fitsReversed({ before, after }: Pair<TypeDef>, matching: Matching): boolean {
  const proposedEnd = (end: "from" | "to"): string | undefined =>
    matching.node.pairs.get(before.endpoints?.[end].text ?? "")?.after.name;
  return (
    after.endpoints !== undefined &&
    after.endpoints.from.text === proposedEnd("to") &&
    after.endpoints.to.text === proposedEnd("from")
  );
}

function asPair(before: TypeDef, after: TypeDef): TypePair {
  const properties = matchNames(before.properties, after.properties, {
    report: () => undefined,
    assumed: undefined,
    unknownHint: String,
  });
  return { before, after, properties, renames: new Map() };
}

/** The dropped edges that an added edge could be the reverse of. */
export const reversalsInto = (after: TypeDef, matching: Matching): TypePair[] =>
  matching.edge.dropped
    .filter((before) => fitsReversed({ before, after }, matching))
    .map((before) => asPair(before, after));

const MOST_PAIRS = 10_000;

/**
 * Pairs of a dropped and an added edge that look like one edge reversed. Both have the same property names,
 * they join two different node types, and neither could pair with another edge.
 */
export const likelyReversals = cached((matching: Matching): TypePair[] => {
  const { added, dropped } = matching.edge;
  const pairs = (added.length * dropped.length > MOST_PAIRS ? [] : added)
    .filter(({ endpoints }) => endpoints?.from.text !== endpoints?.to.text)
    .flatMap((after) => reversalsInto(after, matching))
    .filter(({ properties }) => properties.added.length + properties.dropped.length === 0);
  return pairs.filter((pair) =>
    pairs.every(
      (other) => other === pair || (other.before !== pair.before && other.after !== pair.after),
    ),
  );
});
