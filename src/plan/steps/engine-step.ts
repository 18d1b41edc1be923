// The steps that the engine's own `schema plan --json` prints.
import type { Cardinality, TypeKind } from "../../language/index.js";

export interface PropertyType {
  readonly scalar: string | { readonly Vector: number };
  readonly nullable: boolean;
  readonly list: boolean;
  readonly enum_values: readonly string[] | null;
}

export interface MetadataAnnotation {
  readonly name: string;
  readonly value: string;
}

export type DropMode = "soft" | "hard";

interface OnType {
  readonly type_kind: TypeKind;
  readonly name: string;
}

interface InType {
  readonly type_kind: TypeKind;
  readonly type_name: string;
}

interface OnProperty extends InType {
  readonly property_name: string;
}

interface Rename {
  readonly from: string;
  readonly to: string;
}

export type EngineStep = Readonly<
  | ({ kind: "add_type" } & OnType)
  | ({ kind: "rename_type"; type_kind: TypeKind } & Rename)
  | ({ kind: "drop_type"; mode?: DropMode } & OnType)
  | ({ kind: "add_property"; property_type: PropertyType } & OnProperty)
  | ({ kind: "rename_property" } & InType & Rename)
  | ({ kind: "drop_property"; mode?: DropMode } & OnProperty)
  | ({ kind: "extend_enum"; added_values: readonly string[] } & OnProperty)
  | ({ kind: "require_property" } & OnProperty)
  | ({ kind: "add_constraint"; constraint: { Index: string[] } | { Unique: string[] } } & InType)
  | { kind: "relax_cardinality"; type_name: string; from: Cardinality; to: Cardinality }
  | ({ kind: "update_type_metadata"; annotations: readonly MetadataAnnotation[] } & OnType)
  | ({ kind: "update_property_metadata"; annotations: readonly MetadataAnnotation[] } & OnProperty)
  | { kind: "unsupported_change"; entity: string; reason: string; code?: string }
>;

export function unsupported(entity: string, reason: string, code?: string): EngineStep {
  return { kind: "unsupported_change", entity, reason, ...(code && { code }) };
}
