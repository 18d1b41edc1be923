// Finds what a name such as `Person`, `edge:Knows` or `Person.phone` stands for.
import {
  allTypes,
  entityOf,
  TYPE_KINDS,
  type Property,
  type Schema,
  type TypeDef,
  type TypeKind,
} from "../../language/index.js";
import { addTo, didYouMean, InputError, listed, quote, UsageError } from "../../support/index.js";

/** A type, or one of its properties. */
export interface SchemaItem {
  readonly type: TypeDef;
  readonly property?: Property;
}

export interface EntityName {
  readonly kind?: TypeKind;
  readonly type: string;
  readonly property?: string;
}

export function parseEntityName(text: string): EntityName {
  const [, kind, type, property] =
    /^(?:(node|edge|interface):)?(\w+)(?:\.(\w+))?$/.exec(text) ?? [];
  if (type === undefined)
    throw new UsageError(
      `${quote(text)} is neither a type, as in Person, nor a property, as in Person.phone.`,
    );
  return { kind: kind as TypeKind | undefined, type, property };
}

/** Completes the new name, so that `mobile` and `Person.mobile` mean the same. */
export function renamedTo(old: EntityName, text: string): EntityName {
  const isType = old.property === undefined;
  const name = isType ? text : text.replace(`${old.type}.`, "");
  if (!(isType ? /^[A-Z]\w*$/ : /^[a-z_]\w*$/).test(name))
    throw new UsageError(
      `${quote(text)} cannot be the new name. The name of a ${isType ? "type starts with a capital" : "property starts with a lower-case"} letter, and has only letters, digits and "_".`,
    );
  if (name === (old.property ?? old.type))
    throw new UsageError("The new name is the same as the old.");
  return isType ? { ...old, type: name } : { ...old, property: name };
}

const typesNamed = ({ types }: Schema, { kind, type }: EntityName): TypeDef[] =>
  (kind ? [kind] : TYPE_KINDS).flatMap((one) => types[one].get(type) ?? []);

export function findEntity(schema: Schema, name: EntityName): SchemaItem | undefined {
  const found = typesNamed(schema, name).flatMap((type): SchemaItem[] => {
    if (name.property === undefined) return [{ type }];
    const property = type.properties.get(name.property);
    return property ? [{ type, property }] : [];
  });
  if (found.length > 1)
    throw new UsageError(
      `The name fits ${listed(found.map(({ type, property }) => entityOf(type, property?.name)))}. Give one of these.`,
    );
  return found[0];
}

/** The user may have edited the declaration already, so the suggestion also comes from the accepted schema. */
export function unknownEntity(schema: Schema, name: EntityName, accepted?: Schema): InputError {
  const schemas = accepted ? [schema, accepted] : [schema];
  const types = schemas.flatMap((one) => typesNamed(one, name));
  const [type] = types;
  const suggest = (wanted: string, names: readonly string[]): string =>
    didYouMean(
      wanted,
      names.filter((one) => one !== wanted),
    );
  const fault =
    type && name.property !== undefined
      ? `${type.name} has no property ${quote(name.property)}.${suggest(
          name.property,
          types.flatMap(({ properties }) => [...properties.keys()]),
        )}`
      : `it has no type ${quote(name.type)}.${suggest(
          name.type,
          schemas.flatMap(allTypes).map((one) => one.name),
        )}`;
  return new InputError(`Cannot rename in ${schema.source.name}: ${fault}`);
}

/** The accepted schema has the old name, but the proposed schema has neither name. */
export function unknownNewName(schema: Schema, old: EntityName, now: EntityName): InputError {
  const full = ({ type, property }: EntityName): string =>
    property === undefined ? type : `${type}.${property}`;
  const names =
    now.property === undefined
      ? allTypes(schema).map(({ name }) => name)
      : typesNamed(schema, now).flatMap(({ properties }) => [...properties.keys()]);
  const near = didYouMean(now.property ?? now.type, names);
  return new InputError(
    `Cannot rename in ${schema.source.name}: it has neither ${full(old)} nor ${full(now)}.${near || " Declare one of the two first."}`,
  );
}

/** Lists what is renamed together: a property, the interfaces that declare it, and the nodes that implement those. */
export function familyOf(schema: Schema, { type, property }: SchemaItem): SchemaItem[] {
  if (!property) return [{ type }];
  const { name } = property;
  const heirs = new Map<string, TypeDef[]>();
  for (const node of schema.types.node.values())
    for (const parent of node.properties.get(name)?.satisfies ?? []) addTo(heirs, parent, node);
  const family = new Set([type]);
  for (const member of family) {
    const parents = member.properties.get(name)?.satisfies ?? [];
    const relatives =
      member.kind === "interface"
        ? (heirs.get(member.name) ?? [])
        : parents.flatMap((parent) => schema.types.interface.get(parent) ?? []);
    for (const relative of relatives) family.add(relative);
  }
  return Array.from(family, (member) => ({ type: member, property: member.properties.get(name) }));
}
