// The vectors that a migration must compute. A load never computes vectors, so the engine's `embed`
// command adds them to the file first.
import { acceptedProperty, typeOf } from "../../diff/index.js";
import type { Property, TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import type { DataSteps } from "./data-steps.js";

export interface PendingVector {
  readonly type: TypeDef;
  readonly property: Property;
}

/**
 * One run of the engine's `embed`. It has one dimension, one model, and at most one vector property per
 * type.
 */
export interface EmbedRun {
  readonly dimension: number;
  readonly model: string | undefined;
  /** True if the stored vectors are kept, and computed again only for rows whose text a data step changes. */
  readonly isRefresh: boolean;
  readonly vectors: readonly PendingVector[];
}

export const isEmbedded = ({ annotations }: Property): boolean =>
  annotations.embed?.source !== undefined;

/** The vectors that are new, or whose stored values were made another way. */
export const pendingVectors = cached(({ changes }: Comparison): readonly PendingVector[] => {
  const pending = new Map<Property, TypeDef>();
  for (const { difference } of changes) {
    const type = typeOf(difference);
    if (type.kind !== "node") continue;
    if (difference.kind === "property-added") pending.set(difference.property, type);
    if (difference.kind === "embed" || difference.kind === "value-type")
      pending.set(difference.after, type);
  }
  return Array.from(pending, ([property, type]) => ({ type, property })).filter(({ property }) =>
    isEmbedded(property),
  );
});

function inRuns(vectors: readonly PendingVector[], isRefresh: boolean): EmbedRun[] {
  const runs: (EmbedRun & { readonly vectors: PendingVector[] })[] = [];
  for (const vector of vectors) {
    const dimension = vector.property.type.dimension ?? 0;
    const model = vector.property.annotations.embed?.model;
    const run = runs.find(
      (one) =>
        one.dimension === dimension &&
        one.model === model &&
        one.vectors.every(({ type }) => type !== vector.type),
    );
    if (run) run.vectors.push(vector);
    else runs.push({ dimension, model, isRefresh, vectors: [vector] });
  }
  return runs;
}

const vectorsOf = (type: TypeDef): PendingVector[] =>
  [...type.properties.values()].filter(isEmbedded).map((property) => ({ type, property }));

/** The runs that a migration may need. Only a transform or a restore can make rows of a new type. */
export function embedRuns(
  comparison: Comparison,
  { hasTransform, edited, restored }: DataSteps,
): EmbedRun[] {
  const { added, pairs } = comparison.matching.node;
  const filled = added.filter((type) => hasTransform || restored.has(type));
  const fresh = [...pendingVectors(comparison), ...filled.flatMap(vectorsOf)];
  const freshProperties = new Set(fresh.map(({ property }) => property));
  const mayGoStale = ({ type, property }: PendingVector): boolean => {
    const source = type.properties.get(property.annotations.embed?.source ?? "");
    return !freshProperties.has(property) && !!source && (hasTransform || edited.has(source));
  };
  const kept = hasTransform || edited.size > 0 ? [...pairs.values()] : [];
  const stale = kept.flatMap(({ after }) => vectorsOf(after)).filter(mayGoStale);
  return [...inRuns(fresh, false), ...inRuns(stale, true)];
}

/**
 * Adapts a run to a file whose rows have the accepted names. Such a file holds only vectors that already
 * exist.
 */
export function underAcceptedNames(run: EmbedRun, { matching }: Comparison): EmbedRun {
  const vectors = run.vectors.flatMap(({ type, property }) => {
    const pair = [...matching.node.pairs.values()].find(({ after }) => after === type);
    const accepted = pair && acceptedProperty(pair, property.name);
    return accepted ? { type: pair.before, property: accepted } : [];
  });
  return { ...run, vectors };
}

/** What the engine's `embed --spec` reads. */
export const embedSpec = ({ dimension, vectors }: EmbedRun): object => ({
  dimension,
  types: Object.fromEntries(
    vectors.map(({ type, property }) => [
      type.name,
      { target: property.name, fields: [property.annotations.embed?.source] },
    ]),
  ),
});

/** The texts that a run sends to the provider. */
export const embeddedTexts = ({ vectors }: EmbedRun): string[] =>
  vectors.map(({ type, property }) => `${type.name}.${property.annotations.embed?.source ?? ""}`);
