// The types whose rows an in-place migration reads, checks and verifies. Rows of other types are only counted.
import { typeOf, type Difference } from "../../diff/index.js";
import { allTypes, endNode, entityOf, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";
import type { DataSteps } from "./data-steps.js";

const ONLY_DESCRIBES: readonly Difference["kind"][] = ["type-metadata", "property-metadata"];

const concernsRows = (difference: Difference): boolean =>
  typeOf(difference).kind !== "interface" && !ONLY_DESCRIBES.includes(difference.kind);

/**
 * The types that a migration touches. Each is a proposed type, or an accepted type that is dropped. A
 * transform may touch more types as it runs.
 */
export function touchedTypes(comparison: Comparison, steps: DataSteps): Set<TypeDef> {
  const { changes, schemas } = comparison;
  const edited = (steps.edited.size > 0 ? allTypes(schemas.after) : []).filter(
    ({ kind, properties }) =>
      kind !== "interface" && [...properties.values()].some((one) => steps.edited.has(one)),
  );
  return new Set([
    ...changes.flatMap(({ difference }) => (concernsRows(difference) ? typeOf(difference) : [])),
    ...edited,
    ...steps.reversed.map(({ after }) => after),
    ...steps.deduped,
    ...steps.restored,
  ]);
}

/**
 * The accepted types whose rows the conversion needs. Undefined if a transform or a restore needs every
 * type.
 */
export function typesToRead(
  { matching, schemas }: Comparison,
  steps: DataSteps,
  touched: ReadonlySet<TypeDef>,
): Set<TypeDef> | undefined {
  if (steps.hasTransform || steps.restored.size > 0) return undefined;
  // A @card counts the edges of each source node, so those nodes must be known.
  const sources = [...matching.edge.added, ...steps.reversed.map(({ after }) => after)]
    .filter(({ cardinality: { min, max } }) => min > 0 || max !== null)
    .map((edge) => endNode(schemas.after, edge, "from"));
  const wanted = new Set([...touched, ...sources]);
  return new Set(
    [matching.node, matching.edge].flatMap(({ pairs, dropped }) => [
      ...[...pairs.values()].flatMap(({ before, after }) => (wanted.has(after) ? before : [])),
      ...dropped,
    ]),
  );
}

const isIndexed = ({ constraints }: TypeDef): boolean =>
  constraints.some(({ kind }) => kind === "index" || kind === "key");

/**
 * An apply switches off the text search of a type that it rewrites, and a load adds rows that no index
 * covers. `written` names the types that get rows, each as an entity.
 */
export function needsOptimize(
  { changes, schemas }: Comparison,
  written: ReadonlySet<string>,
): boolean {
  const changed = changes.flatMap(({ difference }) =>
    "types" in difference && concernsRows(difference) ? difference.types.after : [],
  );
  const loaded = allTypes(schemas.after).filter((type) => written.has(entityOf(type)));
  return [...changed, ...loaded].some(isIndexed);
}
