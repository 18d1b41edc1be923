// Looks a query's names up in a schema.
import { cached } from "../../../support/index.js";
import type { Property, Schema, TypeDef } from "../../schema/model.js";

export interface Catalog {
  readonly schema: Schema;
  readonly node: (name: string) => TypeDef | undefined;
  /** Finds an edge by its exact name, as a mutation requires. */
  readonly edge: (name: string) => TypeDef | undefined;
  /** Finds an edge by its name in any letter case, as a traversal allows. */
  readonly traversed: (name: string) => TypeDef | undefined;
  readonly property: (type: TypeDef, name: string) => Property | undefined;
}

/** Gives the old names that a query may still use for a type or a property. */
export type FormerName = (item: TypeDef | Property, owner?: TypeDef) => readonly string[];

/** With `formerNames`, looking up an old name finds the type or property that was renamed from it. */
export function catalogOf(schema: Schema, formerNames?: FormerName): Catalog {
  function byName<T extends TypeDef | Property>(
    items: ReadonlyMap<string, T>,
    owner?: TypeDef,
  ): ReadonlyMap<string, T> {
    if (!formerNames) return items;
    const former = [...items.values()].flatMap((item) =>
      formerNames(item, owner).map((name) => [name, item] as const),
    );
    return new Map([...former, ...items]);
  }
  const nodes = byName(schema.types.node);
  const edges = byName(schema.types.edge);
  const folded = new Map(Array.from(edges, ([name, edge]) => [name.toLowerCase(), edge]));
  const propertiesOf = cached((type: TypeDef) => byName(type.properties, type));
  return {
    schema,
    node: (name) => nodes.get(name),
    edge: (name) => edges.get(name),
    traversed: (name) => folded.get(name.toLowerCase()),
    property: (type, name) => (formerNames ? propertiesOf(type) : type.properties).get(name),
  };
}

export const endNode = ({ types }: Schema, edge: TypeDef, end: "from" | "to"): TypeDef =>
  types.node.get(edge.endpoints?.[end].text ?? "") ?? edge;
