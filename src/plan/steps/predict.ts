// Predicts the steps that an engine release plans for one difference.
import {
  propertyNameOf,
  typeOf,
  type ConstraintEdited,
  type Difference,
  type InheritanceEdited,
  type PropertyAddedOrDropped,
  type PropertyEdited,
  type TypeAdded,
  type TypeEdited,
} from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import {
  cardinalityContains,
  entityOf,
  enumContains,
  isOlderSystemColumn,
  printValueType,
  type Annotations,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { partition, quote } from "../../support/index.js";
import { constraintSteps } from "./constraint-steps.js";
import {
  unsupported,
  type DropMode,
  type EngineStep,
  type MetadataAnnotation,
  type PropertyType,
} from "./engine-step.js";
import type { PlacedEngineStep } from "./order.js";

export interface Engine {
  readonly release: Release;
  /** Where the choice of release came from. */
  readonly from?: "flag" | "project" | "detected" | "default";
  /** The release that the graph was found to run, which a flag overrides. */
  readonly detected?: Release;
  /** The detected version, if the planner does not know it and `release` is only the nearest. */
  readonly unknownVersion?: string;
  readonly allowDataLoss?: boolean;
  /** True if the graph was made by a release without endpoint fields, and so keeps the old naming rules. */
  readonly olderGraph?: boolean;
}

/** Whether nobody named the release, and no engine reported it. */
export const isAssumed = ({ from = "default" }: Engine): boolean => from === "default";

function dropMode({ release, allowDataLoss }: Engine): { mode?: DropMode } {
  return release.dropModes ? { mode: allowDataLoss ? "hard" : "soft" } : {};
}

function propertyType({
  type: { scalar, dimension, list, values },
  nullable,
}: Property): PropertyType {
  return {
    scalar: dimension === undefined ? scalar : { Vector: dimension },
    nullable,
    list,
    enum_values: values ?? null,
  };
}

function metadata(annotations: Annotations): MetadataAnnotation[] {
  return (["description", "instruction"] as const).flatMap((name) => {
    const value = annotations[name];
    return value === undefined ? [] : [{ name, value }];
  });
}

function customRefusal(
  before: Annotations,
  after: Annotations,
  entity: string,
): EngineStep | undefined {
  return before.custom.join("\n") === after.custom.join("\n")
    ? undefined
    : unsupported(entity, "cannot change custom annotations");
}

const onProperty = (
  { kind, name }: TypeDef,
  property: Property,
): { type_kind: TypeDef["kind"]; type_name: string; property_name: string } => ({
  type_kind: kind,
  type_name: name,
  property_name: property.name,
});

function addType({ type, storedSource }: TypeAdded, { release }: Engine): EngineStep {
  return storedSource && type.cardinality.min > 0 && !release.addsRequiredEdges
    ? unsupported(
        entityOf(type),
        "cannot add an edge that existing nodes must already have",
        "OG-MF-107",
      )
    : { kind: "add_type", type_kind: type.kind, name: type.name };
}

function dropType(type: TypeDef, engine: Engine): EngineStep {
  return type.kind === "interface"
    ? unsupported(entityOf(type), "cannot drop an interface")
    : { kind: "drop_type", type_kind: type.kind, name: type.name, ...dropMode(engine) };
}

function editType({ kind, types: { before, after } }: TypeEdited, { release }: Engine): EngineStep {
  const entity = entityOf(after);
  switch (kind) {
    case "type-name":
      return { kind: "rename_type", type_kind: after.kind, from: before.name, to: after.name };
    case "implements":
      return unsupported(entity, "cannot change the interfaces of a node");
    case "endpoints":
      return unsupported(entity, "cannot change the endpoints of an edge");
    case "cardinality":
      return release.relaxesCardinality &&
        cardinalityContains(after.cardinality, before.cardinality)
        ? {
            kind: "relax_cardinality",
            type_name: after.name,
            from: before.cardinality,
            to: after.cardinality,
          }
        : unsupported(
            entity,
            `cannot ${release.relaxesCardinality ? "tighten" : "change"} a cardinality`,
          );
    case "type-metadata":
      return (
        customRefusal(before.annotations, after.annotations, entity) ?? {
          kind: "update_type_metadata",
          type_kind: after.kind,
          name: after.name,
          annotations: metadata(after.annotations),
        }
      );
  }
}

function addOrDropProperty(
  { kind, types: { after: type }, property }: PropertyAddedOrDropped,
  engine: Engine,
): EngineStep {
  if (kind === "property-dropped")
    return { kind: "drop_property", ...onProperty(type, property), ...dropMode(engine) };
  if (!property.nullable)
    return unsupported(
      entityOf(type, property.name),
      "cannot add a required property",
      "OG-MF-103",
    );
  return {
    kind: "add_property",
    ...onProperty(type, property),
    property_type: propertyType(property),
  };
}

/** The engine sees a property's type and its nullability as one thing, with one step. */
function retype(
  { types: { after: type }, before, after }: PropertyEdited,
  { release }: Engine,
): EngineStep {
  if (before.nullable === after.nullable && enumContains(after.type, before.type)) {
    const { added } = partition(before.type.values ?? [], after.type.values ?? []);
    return { kind: "extend_enum", ...onProperty(type, after), added_values: added };
  }
  const keepsType = printValueType(before.type) === printValueType(after.type);
  if (keepsType && !after.nullable && release.requiresProperties)
    return { kind: "require_property", ...onProperty(type, after) };
  const nullability = `make a property ${after.nullable ? "optional" : "required"}`;
  const act = keepsType
    ? nullability
    : before.nullable === after.nullable
      ? "change a property's type"
      : `${nullability} and change its type`;
  return unsupported(entityOf(type, after.name), `cannot ${act}`, "OG-MF-106");
}

function editProperty(difference: PropertyEdited, engine: Engine): EngineStep {
  const { types, before, after } = difference;
  const entity = entityOf(types.after, after.name);
  switch (difference.kind) {
    case "property-name":
      return {
        kind: "rename_property",
        type_kind: types.after.kind,
        type_name: types.after.name,
        from: before.name,
        to: after.name,
      };
    case "value-type":
    case "nullability":
      return retype(difference, engine);
    case "embed":
      return unsupported(entity, "cannot add, remove or change an @embed");
    case "property-metadata":
      return (
        customRefusal(before.annotations, after.annotations, entity) ?? {
          kind: "update_property_metadata",
          ...onProperty(types.after, after),
          annotations: metadata(after.annotations),
        }
      );
  }
}

function editInheritance({
  types,
  after,
  moved,
  satisfiesOthers,
}: InheritanceEdited): EngineStep[] {
  const entity = entityOf(types.after, after.name);
  return [
    ...(moved
      ? [unsupported(entity, "cannot move a property between a node and its interface")]
      : []),
    ...(satisfiesOthers
      ? [unsupported(entity, "cannot change which interfaces a property satisfies")]
      : []),
  ];
}

/** The new property names in a difference that an older graph reserves for its own columns. */
function takenNames(difference: Difference): string[] {
  const type = typeOf(difference);
  const isNewName = difference.kind === "property-added" || difference.kind === "property-name";
  const names =
    difference.kind === "type-added"
      ? [...type.properties.keys()]
      : isNewName
        ? [propertyNameOf(difference) ?? ""]
        : [];
  return type.kind === "interface" ? [] : names.filter((name) => isOlderSystemColumn(type, name));
}

function ownSteps(difference: Exclude<Difference, ConstraintEdited>, engine: Engine): EngineStep[] {
  const [taken] = engine.olderGraph ? takenNames(difference) : [];
  if (taken !== undefined)
    return [
      unsupported(
        entityOf(typeOf(difference), taken),
        `keeps the name ${quote(taken)} for its own column in an older graph`,
      ),
    ];
  if ("slots" in difference) return [addOrDropProperty(difference, engine)];
  if (difference.kind === "type-added") return [addType(difference, engine)];
  if (difference.kind === "type-dropped") return [dropType(difference.type, engine)];
  if (difference.kind === "inheritance") return editInheritance(difference);
  return ["after" in difference ? editProperty(difference, engine) : editType(difference, engine)];
}

export function predictEngineSteps(difference: Difference, engine: Engine): PlacedEngineStep[] {
  if (difference.kind === "constraint")
    return constraintSteps(difference.slot, difference.types, engine.release);
  const subject = propertyNameOf(difference) ?? "";
  const own = ownSteps(difference, engine).map((step) => ({
    step,
    topic: difference.kind,
    subject,
  }));
  if (!("slots" in difference)) return own;
  return [
    ...own,
    ...difference.slots.flatMap((slot) => constraintSteps(slot, difference.types, engine.release)),
  ];
}
