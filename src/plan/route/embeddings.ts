// The vectors that a migration must compute. No load does that, so the engine's `embed` fills the file first.
import { typeOf } from "../../diff/index.js";
import type { Property, TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import { besideOutput } from "./load.js";

export interface PendingVector {
  readonly type: TypeDef;
  readonly property: Property;
}

/** One run makes one width with one model, and one vector of each type. */
export interface EmbedRun {
  readonly dimension: number;
  readonly model: string | undefined;
  readonly vectors: readonly PendingVector[];
}

const isEmbedded = ({ annotations }: Property): boolean => annotations.embed?.source !== undefined;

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

/** Only a transform can make rows of a new type. */
export function embedRuns(comparison: Comparison, hasTransform: boolean): EmbedRun[] {
  const ofNewTypes = (hasTransform ? comparison.matching.node.added : []).flatMap((type) =>
    [...type.properties.values()].filter(isEmbedded).map((property) => ({ type, property })),
  );
  const runs: (EmbedRun & { readonly vectors: PendingVector[] })[] = [];
  for (const vector of [...pendingVectors(comparison), ...ofNewTypes]) {
    const dimension = vector.property.type.dimension ?? 0;
    const model = vector.property.annotations.embed?.model;
    const run = runs.find(
      (one) =>
        one.dimension === dimension &&
        one.model === model &&
        one.vectors.every(({ type }) => type !== vector.type),
    );
    if (run) run.vectors.push(vector);
    else runs.push({ dimension, model, vectors: [vector] });
  }
  return runs;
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

export const specPath = (out: string, index: number): string =>
  besideOutput(out, `embed-${index + 1}.json`);

/** The texts that a run sends to the provider. */
export const embeddedTexts = ({ vectors }: EmbedRun): string[] =>
  vectors.map(({ type, property }) => `${type.name}.${property.annotations.embed?.source ?? ""}`);
