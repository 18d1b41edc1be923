// Reads data steps against the schemas that they are for.
import {
  finerThanStored,
  readDeduped,
  readOverrides,
  readReversals,
  type Conversion,
  type ValueOverrides,
} from "../../data/index.js";
import { proposedPropertyName, typeOf } from "../../diff/index.js";
import { allTypes, isInKey, isInteger, keyOf, type Scalar } from "../../language/index.js";
import {
  idIn,
  type Chain,
  type Change,
  type Comparison,
  type DataSteps,
  type StepOptions,
  type Version,
} from "../../plan/index.js";
import { clip, InputError, UsageError } from "../../support/index.js";
import { restorationFrom } from "./backup.js";
import type { StepChoice } from "./options.js";

export type ReadSteps = Required<Pick<Conversion, "overrides" | "reversed" | "deduped">>;

/** Reads every data step except the transform, because loading a transform runs the user's code. */
export function readSteps(comparison: Comparison, options: StepOptions): ReadSteps {
  const { schemas, engine } = comparison;
  const overrides = readOverrides(options.fill ?? [], options.map ?? [], schemas.after);
  const tooFine = engine.release.refusesFinerTimes && finerThanStored(overrides);
  if (tooFine)
    throw new UsageError(
      `${clip(tooFine.option, 120)}: Engine ${engine.release.name} refuses a time with digits past milliseconds.`,
    );
  return {
    overrides,
    reversed: readReversals(options.reverse ?? [], comparison),
    deduped: readDeduped(options.dedupe ?? [], schemas.after),
  };
}

/** The ids of the properties that a --fill or a --map writes. */
export const editedIds = (
  { overrides: { fills, maps } }: ReadSteps,
  { properties }: Version,
): string[] =>
  [...properties].flatMap(([id, property]) =>
    fills.has(property) || maps.has(property) ? id : [],
  );

function changesNodeIds({ difference, rule }: Change): boolean {
  if (typeOf(difference).kind !== "node") return false;
  if (difference.kind !== "value-type" && difference.kind !== "property-name")
    return rule.startsWith("key-") && rule !== "key-removed";
  const { kind, types, before, after } = difference;
  if (!isInKey(types.after, after.name)) return false;
  // The members of a composite key are ordered by name in an id, so a rename can change the id.
  if (kind === "property-name")
    return (
      keyOf(types.before)
        .map((name) => proposedPropertyName(types, name))
        .join() !== keyOf(types.after).join()
    );
  const isSameText = [isInteger, (scalar: Scalar): boolean => scalar === "String"].some(
    (is) => is(before.type.scalar) && is(after.type.scalar),
  );
  return !isSameText || rule === "enum-values-removed";
}

function refuseUnconvertible(
  { schemas, engine, changes }: Comparison,
  { partial }: StepChoice,
): void {
  const clash = allTypes(schemas.after).find(
    ({ kind, properties }) => kind !== "interface" && properties.has("id"),
  );
  if (clash && !engine.release.modernRows)
    throw new InputError(
      `Engine ${engine.release.name} uses the field "id" for a row's own id, which conflicts with the property ${clash.name}.id. Rename that property.`,
    );
  const rekeyed = partial && changes.find(changesNodeIds);
  if (rekeyed)
    throw new InputError(
      `--partial cannot be used, because the ids of ${typeOf(rekeyed.difference).name} change. An edge gets a node's new id only if that node is in the same file. Convert a complete export.`,
    );
}

/** Sums up the data steps of a chain. A reversal in a chain counts as a transform, because it moves rows. */
export function stepsOfChain({ legs, after: proposed }: Chain): Omit<DataSteps, "restored"> {
  const read = legs.map((leg) => ({ ...leg, ...readSteps(leg.comparison, leg.options) }));
  const edited = read.flatMap((leg) => editedIds(leg, leg.after));
  const deduped = read.flatMap((leg) => Array.from(leg.deduped, (type) => idIn(leg.after, type)));
  return {
    hasTransform: read.some(
      ({ options, reversed }) => options.transform !== undefined || reversed.size > 0,
    ),
    edited: new Set(edited.flatMap((id) => proposed.properties.get(id) ?? [])),
    reversed: [],
    deduped: new Set(deduped.flatMap((id) => proposed.types.get(id) ?? [])),
  };
}

/**
 * Returns the accepted properties that an entry fills or maps, and that are dropped later. They are found
 * from the options, because the conversion may never run such a step.
 */
export function overriddenBeforeDrop({ before, legs, after }: Chain): string[] {
  const edited = legs.flatMap((leg) =>
    editedIds(readSteps(leg.comparison, leg.options), leg.after),
  );
  return [...before.ids].flatMap(([entity, id]) =>
    edited.includes(id) && !after.properties.has(id) ? entity : [],
  );
}

/** Returns the values that --map and the saved entries replace, for each property of the proposed schema. */
export function mapsOf(plan: Comparison, options: StepChoice): ValueOverrides["maps"] {
  const { chain } = options;
  const maps = new Map(readSteps(plan, options).overrides.maps);
  for (const leg of chain?.legs ?? []) {
    const own = readSteps(leg.comparison, leg.options).overrides.maps;
    for (const [id, property] of leg.after.properties) {
      const proposed = chain?.after.properties.get(id);
      const map = own.get(property);
      if (proposed && map) maps.set(proposed, new Map([...map, ...(maps.get(proposed) ?? [])]));
    }
  }
  return maps;
}

/** Throws if an option does not fit the plan. */
export function dataStepsOf(plan: Comparison, options: StepChoice): DataSteps {
  const { overrides, reversed, deduped } = readSteps(plan, options);
  refuseUnconvertible(plan, options);
  if (options.chain) return { ...stepsOfChain(options.chain), restored: new Set() };
  const restorables =
    options.restore === undefined ? [] : restorationFrom(options.restore, plan).restorables;
  const restored = restorables.flatMap(({ properties }) => properties.map(({ after }) => after));
  return {
    hasTransform: options.transform !== undefined,
    edited: new Set([...overrides.fills.keys(), ...overrides.maps.keys(), ...restored]),
    reversed: [...reversed.values()],
    deduped,
    restored: new Set(restorables.map(({ after }) => after)),
  };
}
