// A user who renames something a second time in an editor leaves the hint of the first rename on it.
import {
  allTypes,
  compile,
  entityName,
  hasErrors,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { applyEdits } from "../../support/index.js";
import { hintEdits } from "./in-schema.js";
import type { RenameSubject } from "./renaming.js";
import type { SchemaItem } from "./target.js";

export interface CarriedHint extends SchemaItem {
  /** The name that the first rename gave, and that the graph has now. */
  readonly deployed: string;
}

/** Finds the accepted declaration that has the same hint as this one, and that the proposed schema lacks. */
function twinOf<T extends TypeDef | Property>(
  { name, annotations: { hint } }: T,
  accepted: ReadonlyMap<string, T>,
  proposed: ReadonlyMap<string, T>,
): T | undefined {
  if (!hint || accepted.has(name) || accepted.has(hint.name)) return undefined;
  return [...accepted.values()].find(
    (one) => one.annotations.hint?.name === hint.name && !proposed.has(one.name),
  );
}

export function carriedHints(accepted: Schema, proposed: Schema): CarriedHint[] {
  return allTypes(proposed).flatMap((type) => {
    const types = accepted.types[type.kind];
    const twin = twinOf(type, types, proposed.types[type.kind]);
    const before = types.get(type.name) ?? twin ?? types.get(type.annotations.hint?.name ?? "");
    const properties = [...type.properties.values()].flatMap((property) => {
      const own = before && twinOf(property, before.properties, type.properties);
      return own ? { type, property, deployed: own.name } : [];
    });
    return [...(twin ? [{ type, deployed: twin.name }] : []), ...properties];
  });
}

/** Gives the name that the graph has now, as `schema rename` takes it. */
export const deployedName = ({ type, property, deployed }: CarriedHint): string =>
  property ? `${type.name}.${deployed}` : deployed;

/**
 * Returns the proposed schema with each such hint changed to the name that the graph has now. A rename of one
 * thing, whose old name is `only`, changes the hints only if one of them is for that thing.
 */
export function withCurrentHints(
  { accepted, proposed, engine }: RenameSubject,
  only?: string,
): Schema {
  const before = accepted && compile(accepted, engine.release);
  const carried = before && !hasErrors(before) ? carriedHints(before, proposed) : [];
  if (!carried.some((one) => only === undefined || deployedName(one) === entityName(only)))
    return proposed;
  const { source } = proposed;
  const edits = carried.flatMap((one) => hintEdits(one, one.deployed, source.text));
  return compile({ ...source, text: applyEdits(source.text, edits) }, engine.release);
}
