// Puts a graph's pending entries in a chain. Each entry sees the rows under the schemas that it was saved with.
import { acceptedProperty, membersOf, typeOf } from "../../diff/index.js";
import {
  entityName,
  entityOf,
  keyOf,
  type Constraint,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { parseValueStep, stepFlags, type SavedEntry, type StepOptions } from "./entry.js";
import { constraintFact } from "./facts.js";
import { idIn, idsLost, trace, type Version } from "./lineage.js";

/** Data steps, and the change of the schema that they were written for. */
export interface Leg {
  readonly comparison: Comparison;
  readonly options: StepOptions;
  /** The saved entry that holds the steps. Undefined if the steps come only from flags. */
  readonly entry?: SavedEntry;
}

export interface Span {
  readonly before: Version;
  readonly after: Version;
}

/** A sequence of legs that covers the entire plan, from the accepted schema to the proposed one. */
export interface Chain extends Span {
  readonly legs: readonly (Leg & Span)[];
}

export function chainOf({ schemas }: Comparison, legs: readonly Leg[]): Chain {
  const known: Version[] = [];
  const dropped = new Set<string>();
  function next(schema: Schema, mayBeOlder = false): Version {
    const version = trace(schema, known, { dropped, mayBeOlder });
    known.unshift(version);
    return version;
  }
  const before = next(schemas.before);
  const traced = legs.map((leg) => {
    // An entry from a branch may lack what was merged before it. So only the entry's own drops count
    // as permanent.
    const first = next(leg.comparison.schemas.before, true);
    const last = next(leg.comparison.schemas.after);
    for (const id of idsLost(first, last)) dropped.add(id);
    return { ...leg, before: first, after: last };
  });
  return { before, legs: traced, after: next(schemas.after) };
}

/** The ids of what a change is about. */
export function idsOfChange({ difference, entity }: Change, { before, after }: Span): string[] {
  if (difference.kind === "type-dropped") return [idIn(before, difference.type)];
  if (difference.kind === "property-dropped")
    return [idIn(before, difference.types.before, difference.property.name)];
  const type = typeOf(difference);
  if (difference.kind !== "constraint") return [after.ids.get(entity) ?? ""];
  return [idIn(after, type), ...membersOf(difference.slot).map((name) => idIn(after, type, name))];
}

/** The first entity for which the plan and the entries disagree about where its values come from. */
function disagreement({ matching }: Comparison, { before, after }: Chain): string | undefined {
  const agrees = (id: string, planned: string | undefined): boolean =>
    planned === undefined ? !before.types.has(id) && !before.properties.has(id) : planned === id;
  for (const { pairs, added } of [matching.node, matching.edge]) {
    const stray = added.find((type) => !agrees(idIn(after, type), undefined));
    if (stray) return entityOf(stray);
    for (const pair of pairs.values()) {
      if (idIn(after, pair.after) !== idIn(before, pair.before)) return entityOf(pair.after);
      for (const name of pair.after.properties.keys()) {
        const source = acceptedProperty(pair, name);
        if (
          !agrees(idIn(after, pair.after, name), source && idIn(before, pair.before, source.name))
        )
          return entityOf(pair.after, name);
      }
    }
  }
  return undefined;
}

const idsSignature = (version: Version, type: TypeDef): string =>
  keyOf(type)
    .map((name) => `${idIn(version, type, name)} ${type.properties.get(name)?.type.scalar ?? ""}`)
    .join();

const uniquesOf = ({ constraints }: TypeDef): Constraint[] =>
  constraints.filter(({ kind }) => kind === "key" || kind === "unique");

const uniquesSignature = (version: Version, type: TypeDef): string =>
  uniquesOf(type)
    .flatMap((constraint) => [
      constraintFact(version, type, constraint),
      ...constraint.members.map((name) => type.properties.get(name)?.type.scalar ?? "").sort(),
    ])
    .join();

/** Whether a leg may write a property that makes rows of this type duplicates. A step may name the type's interface. */
function writesUnique({ options, after }: Leg & Span, typeId: string): boolean {
  const type = after.types.get(typeId);
  const members = type ? uniquesOf(type).flatMap((constraint) => constraint.members) : [];
  return stepFlags(options).some((option) =>
    members.includes(parseValueStep(option)?.property ?? ""),
  );
}

/** The first type whose signature differs between two versions. */
function firstDiffering(
  { before, after }: Span,
  signature: typeof idsSignature,
  isAsked: (type: TypeDef) => boolean = () => true,
): TypeDef | undefined {
  return [...before.types].find(([id, type]) => {
    const same = after.types.get(id);
    return same && isAsked(type) && signature(before, type) !== signature(after, same);
  })?.[1];
}

/**
 * The properties that each transform was written with, and that neither the graph nor the plan has. That
 * happens if another branch has dropped a property meanwhile.
 */
export function lostInputs({
  before,
  after,
  legs,
}: Chain): { readonly leg: Leg; readonly entities: readonly string[] }[] {
  return legs.flatMap((leg, index) => {
    const holders = [before, after, ...legs.slice(0, index).map((one) => one.after)];
    const isLost = (type: TypeDef, name: string): boolean =>
      !holders.some(({ properties }) => properties.has(idIn(leg.before, type, name)));
    const entities = [...leg.before.types].flatMap(([id, type]) =>
      type.kind !== "interface" && before.types.has(id)
        ? [...type.properties.keys()].flatMap((name) =>
            isLost(type, name) ? entityOf(type, name) : [],
          )
        : [],
    );
    return leg.options.transform !== undefined && entities.length > 0 ? { leg, entities } : [];
  });
}

export interface ChainFault {
  /** The leg that must be deployed on its own. */
  readonly leg: Leg;
  /** Why the entry cannot run as it was saved, as a clause to put inside a sentence. */
  readonly cause: string;
}

/** Why one pass over the rows would not give what each entry gave on its own. */
export function chainFault(plan: Comparison, chain: Chain): ChainFault | undefined {
  const { legs } = chain;
  for (const [index, leg] of legs.entries()) {
    const { transform, dedupe = [] } = leg.options;
    const rekeyed = transform && firstDiffering({ ...chain, after: leg.before }, idsSignature);
    if (rekeyed) {
      const cause = `its transform expects ${rekeyed.name} to have the new ids from an earlier key change`;
      return { leg, cause };
    }
    const isDeduped = ({ name }: TypeDef): boolean =>
      dedupe.some((one) => entityName(one) === name);
    const later = legs.slice(index + 1);
    const regrouped =
      firstDiffering({ ...chain, before: leg.after }, uniquesSignature, isDeduped) ??
      [...leg.after.types].find(
        ([id, type]) => isDeduped(type) && later.some((one) => writesUnique(one, id)),
      )?.[1];
    if (regrouped)
      return { leg, cause: `a later change alters which rows of ${regrouped.name} are duplicates` };
    if (dedupe.length > 0 && later.some(({ options }) => options.transform))
      return {
        leg,
        cause: "its --dedupe must remove the duplicates before a later transform runs",
      };
  }
  const entity = disagreement(plan, chain);
  if (entity === undefined) return undefined;
  const ids = [chain.before.ids.get(entity), chain.after.ids.get(entity)];
  const concerns = (leg: Leg & Span): boolean =>
    leg.comparison.changes.some((change) =>
      idsOfChange(change, leg).some((id) => ids.includes(id)),
    );
  const leg = legs.find(concerns) ?? legs[0];
  return (
    leg && {
      leg,
      cause: `${entityName(entity)} was dropped, added back or renamed by another change`,
    }
  );
}
