// Reads `--reverse`.
import { fitsReversed } from "../../diff/index.js";
import { printEndpoints, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { clip, didYouMean, UsageError } from "../../support/index.js";

/** The proposed edges whose rows have their ends swapped. */
export function readReversals(names: readonly string[], { matching }: Comparison): Set<TypeDef> {
  const edges = new Map(
    Array.from(matching.edge.pairs.values(), (pair) => [pair.after.name, pair]),
  );
  return new Set(
    names.map((name) => {
      const pair = edges.get(name);
      const fault = (cause: string): UsageError =>
        new UsageError(`--reverse ${clip(name, 120)}: ${cause}`);
      if (matching.edge.added.some((edge) => edge.name === name))
        throw fault(
          "That edge is new, and has no rows. If it continues another, write its @rename_from.",
        );
      if (!pair)
        throw fault(`The proposed schema has no such edge.${didYouMean(name, edges.keys())}`);
      if (!fitsReversed(pair, matching))
        throw fault(
          `It was ${printEndpoints(pair.before)} and is ${printEndpoints(pair.after)}, which is no reversal.`,
        );
      return pair.after;
    }),
  );
}
