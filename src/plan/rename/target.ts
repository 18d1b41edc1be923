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

/** The whole new name: `mobile` and `Person.mobile` are the same. */
export function renamedTo(old: EntityName, text: string): EntityName {
  const isType = old.property === undefined;
  const name = isType ? text : text.replace(`${old.type}.`, "");
  if (!(isType ? /^[A-Z]\w*$/ : /^[a-z_]\w*$/).test(name))
    throw new UsageError(
      `${quote(text)} cannot be the new name. That of a ${isType ? "type starts with a capital" : "property starts with a lower-case"} letter, and holds only letters, digits and "_".`,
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

export function unknownEntity(schema: Schema, name: EntityName): InputError {
  const [type] = typesNamed(schema, name);
  const what =
    type && name.property !== undefined
      ? `${type.name} has no property ${quote(name.property)}.${didYouMean(name.property, type.properties.keys())}`
      : `it has no type ${quote(name.type)}.${didYouMean(
          name.type,
          allTypes(schema).map((one) => one.name),
        )}`;
  return new InputError(`Cannot rename in ${schema.source.name}: ${what}`);
}

/** A property is one with that of each interface that declares it, and of each node that implements those. */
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
