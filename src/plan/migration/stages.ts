// A staged migration expands, then contracts. Its first schema is the proposed one with whatever
// becomes required still optional. Its second is the proposed one.
import { diff, matchSchemas, newlyRequired, type Difference } from "../../diff/index.js";
import {
  compile,
  entityOf,
  hasErrors,
  isReadable,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import {
  addTo,
  applyEdits,
  cached,
  insert,
  lastIndexAtMost,
  remove,
  replace,
  type Edit,
  type Source,
} from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import type { Engine } from "../steps/predict.js";
import { isRefused } from "../steps/refusal.js";
import { keepingDropped } from "./keep-dropped.js";

export interface Stages {
  readonly first: Source;
  /** The first stage, compiled. */
  readonly schema: Schema;
  /** True if dropped types and properties stay until the last stage, so that the backfill can read them. */
  readonly dropsLast: boolean;
}

const LATER = "/* A type is added here in the next stage. */";

type Owned = readonly [type: TypeDef, property: Property];

/** A node's property and those of its interfaces must agree on whether it is optional. */
function interfaceLinks({ types }: Schema): Map<string, Owned[]> {
  const links = new Map<string, Owned[]>();
  for (const node of types.node.values()) {
    for (const property of node.properties.values()) {
      for (const parent of property.satisfies.flatMap((name) => types.interface.get(name) ?? [])) {
        addTo(links, entityOf(parent, property.name), [node, property]);
        const declared = parent.properties.get(property.name) ?? property;
        addTo(links, entityOf(node, property.name), [parent, declared]);
      }
    }
  }
  return links;
}

function stayingOptional({ changes, schemas }: Comparison): Edit[] {
  const links = interfaceLinks(schemas.after);
  const queue = changes.flatMap(({ difference }) => newlyRequired(difference));
  for (const [type, { name }] of queue) {
    for (const linked of links.get(entityOf(type, name)) ?? []) queue.push(linked);
    links.delete(entityOf(type, name));
  }
  const ends = new Set(queue.map(([, { typeEnd }]) => typeEnd));
  return Array.from(ends, (end) => insert(end, "?"));
}

/** The stored rows may not obey a new `@unique` until they are backfilled. */
function withoutNewUniques({ changes, schemas }: Comparison): Edit[] {
  const constraints = changes.flatMap(({ rule, difference }) =>
    rule === "unique-added" && difference.kind === "constraint" ? difference.slot.after : [],
  );
  const spans = new Map(constraints.map((constraint) => [constraint.start, constraint]));
  return Array.from(spans.values(), (span) => remove(schemas.after.source.text, span));
}

/** The differences between two schemas, or undefined unless the release applies all of them. */
function applied(before: Schema, after: Schema, engine: Engine): Difference[] | undefined {
  const levels = new Set<string>();
  const differences = diff(matchSchemas(before, after, ({ level }) => levels.add(level)));
  return levels.has("error") || differences.some((difference) => isRefused(difference, engine))
    ? undefined
    : differences;
}

function soundStage(
  source: Source,
  { schemas: { before, after }, engine }: Comparison,
): Schema | undefined {
  const stage = compile(source, engine.release, after.cache);
  if (hasErrors(stage) || (isReadable(after) && !isReadable(stage))) return undefined;
  const mayComeLast = ({ kind }: Difference): boolean =>
    ["nullability", "type-added", "constraint"].includes(kind) || kind.endsWith("-dropped");
  const isSound =
    applied(before, stage, engine) !== undefined &&
    applied(stage, after, engine)?.every(mayComeLast);
  return isSound ? stage : undefined;
}

/**
 * Leaves the new types out of the first stage. A new type may need a property to be required, such as its
 * key, while the first stage still has that property optional.
 */
function withoutTypes(edits: readonly Edit[], added: readonly TypeDef[]): Edit[] {
  const starts = added.map(({ start }) => start);
  const isOutside = ({ start }: Edit): boolean =>
    start >= (added[lastIndexAtMost(starts, start)]?.end ?? 0);
  return [...edits.filter(isOutside), ...added.map((type) => replace(type, LATER))];
}

/** Builds the stages, and plans each against the one before. Undefined if the release would refuse a stage. */
export const stagesOf = cached((comparison: Comparison): Stages | undefined => {
  const { name, text } = comparison.schemas.after.source;
  const optional = [...stayingOptional(comparison), ...withoutNewUniques(comparison)];
  const kept = keepingDropped(comparison);
  const { node, edge } = comparison.matching;
  const added = [...node.added, ...edge.added].sort((a, b) => a.start - b.start);
  for (const edits of added.length > 0 ? [optional, withoutTypes(optional, added)] : [optional]) {
    for (const dropsLast of kept.length > 0 ? [true, false] : [false]) {
      const first = { name, text: applyEdits(text, dropsLast ? [...edits, ...kept] : edits) };
      const schema = soundStage(first, comparison);
      if (schema) return { first, schema, dropsLast };
    }
  }
  return undefined;
});
