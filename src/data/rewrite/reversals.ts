// Reads `--reverse` and `--dedupe`.
import {
  fitsReversed,
  likelyReversals,
  reversalsInto,
  type Matching,
  type TypePair,
} from "../../diff/index.js";
import { printEndpoints, type Schema, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { clip, didYouMean, UsageError } from "../../support/index.js";
import { findType } from "./overrides.js";

function continuedEdge(
  edge: TypeDef,
  matching: Matching,
  fault: (cause: string) => Error,
): TypePair {
  const likely = likelyReversals(matching).find(({ after }) => after === edge);
  const [only, ...rivals] = likely ? [likely] : reversalsInto(edge, matching);
  if (only && rivals.length === 0) return only;
  const cause = only
    ? "several dropped edges could be its reverse"
    : "no dropped edge is its reverse";
  throw fault(
    `That edge is new, and ${cause}. If it replaces a dropped edge, name that edge in @rename_from.`,
  );
}

/** Returns the edges whose rows get their endpoints swapped, keyed by their accepted type. */
export function readReversals(
  names: readonly string[],
  { matching, schemas }: Comparison,
): Map<TypeDef, TypePair> {
  const edges = schemas.after.types.edge;
  const reversed = new Map<TypeDef, TypePair>();
  for (const name of names) {
    const fault = (cause: string): UsageError =>
      new UsageError(`--reverse ${clip(name, 120)}: ${cause}`);
    const edge = edges.get(name);
    if (!edge)
      throw fault(`The proposed schema has no such edge.${didYouMean(name, edges.keys())}`);
    const pair =
      [...matching.edge.pairs.values()].find(({ after }) => after === edge) ??
      continuedEdge(edge, matching, fault);
    if (!fitsReversed(pair, matching))
      throw fault(
        `The edge was ${printEndpoints(pair.before)} and is now ${printEndpoints(edge)}, which is not a reversal.`,
      );
    if (reversed.has(pair.before))
      throw fault(`Another --reverse already uses the rows of ${pair.before.name}.`);
    reversed.set(pair.before, pair);
  }
  return reversed;
}

export function readDeduped(names: readonly string[], schema: Schema): Set<TypeDef> {
  return new Set(
    names.map((text) => {
      const [, kind, name = text] = /^(node|edge):(.*)/.exec(text) ?? [];
      const type = findType(kind, name, schema);
      if (type.kind === "interface")
        throw new UsageError(`--dedupe ${name}: an interface has no rows.`);
      return type;
    }),
  );
}
