import { TYPE_KINDS, type Property, type TypeDef } from "../../language/index.js";
import { compareText, groupBy } from "../../support/index.js";
import { isUntouched, type Matching, type TypePair } from "../match/match.js";
import type { Pair } from "../match/names.js";
import { differingPropertyAttributes, differingTypeAttributes } from "./attributes.js";
import { differingSlots } from "./constraints.js";
import { membersOf, type ConstraintSlot, type Difference } from "./difference.js";

type Named = readonly [name: string, differences: readonly Difference[]];

function inNameOrder(groups: readonly Named[]): Difference[] {
  return groups
    .filter(([, differences]) => differences.length > 0)
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, differences]) => differences);
}

/** Most properties of an edited type are plain and unchanged, and need no deep comparison. */
const isPlainlySame = ({ before, after }: Pair<Property>): boolean =>
  before.name === after.name &&
  before.type === after.type &&
  before.nullable === after.nullable &&
  before.annotations === after.annotations &&
  before.annotations.embed === undefined &&
  before.inheritedFrom === after.inheritedFrom &&
  before.satisfies.join() === after.satisfies.join();

function diffProperty(pair: Pair<Property>, types: TypePair, matching: Matching): Difference[] {
  if (isPlainlySame(pair)) return [];
  const attributes = differingPropertyAttributes(pair, types, matching);
  const moved = attributes.includes("inherited");
  const satisfiesOthers = attributes.includes("satisfies");
  return attributes.flatMap((kind): Difference[] => {
    if (kind === "satisfies" && moved) return [];
    if (kind === "inherited" || kind === "satisfies")
      return [{ kind: "inheritance", types, ...pair, moved, satisfiesOthers }];
    return [{ kind, types, ...pair }];
  });
}

function diffPair(types: TypePair, matching: Matching): Difference[] {
  if (isUntouched(types)) return [];
  const { pairs, added, dropped } = types.properties;
  const unmatched = new Set([...added, ...dropped].map(({ name }) => name));
  // A constraint is added or dropped together with a property that it names. A key is always a separate
  // change.
  const carrierOf = (slot: ConstraintSlot): string | undefined =>
    slot.kind === "key" ? undefined : membersOf(slot).find((name) => unmatched.has(name));
  const slots = groupBy(differingSlots(types), carrierOf);
  const whole =
    (kind: "property-added" | "property-dropped") =>
    (property: Property): Named => [
      property.name,
      [{ kind, types, property, slots: slots.get(property.name) ?? [] }],
    ];
  return [
    ...differingTypeAttributes(types, matching).map((kind): Difference => ({ kind, types })),
    ...inNameOrder([
      ...pairs.map((pair): Named => [pair.after.name, diffProperty(pair, types, matching)]),
      ...added.map(whole("property-added")),
    ]),
    ...inNameOrder(dropped.map(whole("property-dropped"))),
    ...(slots.get(undefined) ?? []).map((slot): Difference => ({
      kind: "constraint",
      types,
      slot,
    })),
  ];
}

/**
 * Lists the differences of interfaces, then nodes, then edges. Each kind is sorted by name, with drops
 * last.
 */
export function diff(matching: Matching): Difference[] {
  const storedNodes = new Map(
    Array.from(matching.node.pairs.values(), ({ before, after }) => [after.name, before]),
  );
  const addition = (type: TypeDef): Named => [
    type.name,
    [{ kind: "type-added", type, storedSource: storedNodes.get(type.endpoints?.from.text ?? "") }],
  ];
  return TYPE_KINDS.flatMap((kind) => {
    const { pairs, added, dropped } = matching[kind];
    const edits = Array.from(pairs.values(), (pair): Named => [
      pair.after.name,
      diffPair(pair, matching),
    ]);
    return [
      ...inNameOrder([...edits, ...added.map(addition)]),
      ...inNameOrder(dropped.map((type) => [type.name, [{ kind: "type-dropped", type }]])),
    ];
  });
}
