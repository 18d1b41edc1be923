// Follows types and properties through several versions of a schema. Each gets an id that survives a rename.
import {
  entityOf,
  TYPE_KINDS,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";

/** One version of a schema. */
export interface Version {
  readonly schema: Schema;
  /** The id of each type and property, keyed by entity. */
  readonly ids: ReadonlyMap<string, string>;
  /** The types, keyed by id. `properties` is keyed the same way. */
  readonly types: ReadonlyMap<string, TypeDef>;
  readonly properties: ReadonlyMap<string, Property>;
}

export const idIn = ({ ids }: Version, type: TypeDef, property?: string): string =>
  ids.get(entityOf(type, property)) ?? "";

interface Scope<T> {
  readonly members: ReadonlyMap<string, T>;
  readonly idOf: (member: T) => string;
}

interface Tracing {
  /** The ids of what was permanently dropped. A later item with the same name gets a new id. */
  readonly dropped?: ReadonlySet<string>;
  /** The schema may be older than the known versions, so their hints count too. */
  readonly mayBeOlder?: boolean;
}

/** Links members to known ids. In each scope an equal name wins over a hint, as it does in a plan. */
function linked<T extends TypeDef | Property>(
  members: ReadonlyMap<string, T>,
  scopes: readonly Scope<T>[],
  { dropped, mayBeOlder }: Tracing,
): Map<T, string> {
  const links = new Map<T, string>();
  const taken = new Set<string>();
  for (const { members: known, idOf } of scopes) {
    if (links.size === members.size) break;
    const byHint = new Map(Array.from(known.values(), (one) => [one.annotations.hint?.name, one]));
    const finders = [
      ({ name }: T) => known.get(name),
      ({ annotations: { hint } }: T) => hint && known.get(hint.name),
      ({ name }: T) => (mayBeOlder ? byHint.get(name) : undefined),
    ];
    for (const find of finders)
      for (const member of members.values()) {
        const found = links.has(member) ? undefined : find(member);
        const id = found && idOf(found);
        if (id === undefined || taken.has(id) || dropped?.has(id)) continue;
        links.set(member, id);
        taken.add(id);
      }
  }
  return links;
}

/**
 * Gives each type and property its id from the `known` versions, which are ordered nearest first. Anything
 * that no known version has gets a new id.
 */
export function trace(schema: Schema, known: readonly Version[], tracing: Tracing = {}): Version {
  const ids = new Map<string, string>();
  const types = new Map<string, TypeDef>();
  const properties = new Map<string, Property>();
  const newId = (entity: string): string => `${known.length}/${entity}`;

  function addProperties(type: TypeDef, typeId: string): void {
    const scopes = known.flatMap((version) => {
      const same = version.types.get(typeId);
      return same
        ? { members: same.properties, idOf: ({ name }: Property) => idIn(version, same, name) }
        : [];
    });
    const links = linked(type.properties, scopes, tracing);
    for (const property of type.properties.values()) {
      const entity = entityOf(type, property.name);
      const id = links.get(property) ?? newId(entity);
      ids.set(entity, id);
      properties.set(id, property);
    }
  }

  for (const kind of TYPE_KINDS) {
    const scopes = known.map((version) => ({
      members: version.schema.types[kind],
      idOf: (type: TypeDef) => idIn(version, type),
    }));
    const links = linked(schema.types[kind], scopes, tracing);
    for (const type of schema.types[kind].values()) {
      const id = links.get(type) ?? newId(entityOf(type));
      ids.set(entityOf(type), id);
      types.set(id, type);
      addProperties(type, id);
    }
  }
  return { schema, ids, types, properties };
}

/** The ids that the first version has and the second lacks. */
export const idsLost = (before: Version, after: Version): string[] =>
  [...before.ids.values()].filter((id) => !after.types.has(id) && !after.properties.has(id));
