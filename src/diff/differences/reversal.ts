import type { TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Matching, TypePair } from "../match/match.js";
import { matchNames, type Pair } from "../match/names.js";

/** Whether an edge's proposed ends are its accepted ones, swapped. Two ends of one type always are. */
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

/** The dropped edges that an added one could be the reverse of. */
export const reversalsInto = (after: TypeDef, matching: Matching): TypePair[] =>
  matching.edge.dropped
    .filter((before) => fitsReversed({ before, after }, matching))
    .map((before) => asPair(before, after));

const MOST_PAIRS = 10_000;

/** Drops and adds that are one edge turned round: the same properties, between two types, with no rival. */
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
