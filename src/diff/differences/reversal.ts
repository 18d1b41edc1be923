import type { TypeDef } from "../../language/index.js";
import type { Matching } from "../match/match.js";
import type { Pair } from "../match/names.js";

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
