// Pairs each type and property of the proposed schema with its counterpart in the accepted schema.
import {
  TYPE_KINDS,
  type Property,
  type Schema,
  type TypeDef,
  type TypeKind,
} from "../../language/index.js";
import { createSpeller, type OnFinding } from "../../support/index.js";
import { hintInNewType, unknownPropertyHint, unknownTypeHint } from "./hint-errors.js";
import { matchNames, type AssumedHints, type Matched, type Pair } from "./names.js";

export interface TypePair extends Pair<TypeDef> {
  /** How the type's properties are matched. The lists may be empty for a type that is untouched. */
  readonly properties: Matched<Property>;
  /** The proposed name of each renamed property, by its accepted name. */
  readonly renames: ReadonlyMap<string, string>;
}

export interface KindMatching extends Omit<Matched<TypeDef>, "pairs"> {
  /** The matched types, keyed by their accepted names. */
  readonly pairs: ReadonlyMap<string, TypePair>;
}

export type Matching = Readonly<Record<TypeKind, KindMatching>>;

const NO_RENAMES: TypePair["renames"] = new Map();

const NOTHING: Matched<Property> = { pairs: [], added: [], dropped: [] };

/**
 * Whether a type has the same text in both schemas and inherits nothing. That is true of most types in a
 * large schema, and this test is far cheaper than comparing them.
 */
export const isUntouched = ({ before, after }: Pair<TypeDef>): boolean =>
  before.syntax === after.syntax && after.implements.length === 0;

function hasPropertyHints({ properties }: TypeDef): boolean {
  for (const { annotations } of properties.values()) if (annotations.hint) return true;
  return false;
}

export function matchSchemas(
  accepted: Schema,
  proposed: Schema,
  report: OnFinding,
  assumed?: AssumedHints,
): Matching {
  const isFirstSchema = TYPE_KINDS.every((kind) => accepted.types[kind].size === 0);
  const shared = { report: isFirstSchema ? (): void => undefined : report, assumed };
  const didYouMean = createSpeller();

  const matchProperties = ({ before, after }: Pair<TypeDef>): TypePair => {
    if (isUntouched({ before, after }) && !hasPropertyHints(before))
      return { before, after, properties: NOTHING, renames: NO_RENAMES };
    const properties = matchNames(before.properties, after.properties, {
      ...shared,
      unknownHint: (name) => unknownPropertyHint(name, before, accepted, didYouMean),
    });
    const renamed = properties.pairs.filter((pair) => pair.before.name !== pair.after.name);
    return {
      before,
      after,
      properties,
      renames: new Map(renamed.map((pair) => [pair.before.name, pair.after.name])),
    };
  };

  const matchKind = (kind: TypeKind): KindMatching => {
    const { pairs, added, dropped } = matchNames(accepted.types[kind], proposed.types[kind], {
      ...shared,
      unknownHint: (name) => unknownTypeHint(name, kind, accepted, didYouMean),
    });
    for (const type of added) {
      for (const property of type.properties.values()) {
        const { hint } = property.annotations;
        if (hint && !type.annotations.hint) shared.report(hintInNewType(hint, type, property));
      }
    }
    return {
      pairs: new Map(pairs.map((pair) => [pair.before.name, matchProperties(pair)])),
      added,
      dropped,
    };
  };

  return { interface: matchKind("interface"), node: matchKind("node"), edge: matchKind("edge") };
}

/** What an accepted type is called in the proposed schema; its own name if it is dropped. */
export function proposedTypeName(matching: Matching, kind: TypeKind, name: string): string {
  return matching[kind].pairs.get(name)?.after.name ?? name;
}

export const proposedPropertyName = ({ renames }: TypePair, name: string): string =>
  renames.get(name) ?? name;

/** The accepted counterpart of a proposed property: it has the same name, or the name in the hint. */
export function acceptedProperty({ before, after }: TypePair, name: string): Property | undefined {
  return (
    before.properties.get(name) ??
    before.properties.get(after.properties.get(name)?.annotations.hint?.name ?? name)
  );
}
