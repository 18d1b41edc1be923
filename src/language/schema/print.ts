// One canonical spelling for each part of a schema. Change ids are made from these texts, so
// they are a contract.
import { stringLiteral } from "../parser/strings.js";
import type {
  Annotations,
  Bounds,
  Cardinality,
  Constraint,
  Embed,
  Property,
  TypeDef,
} from "./model.js";
import type { ValueType } from "./value-type.js";

export function printValueType({ scalar, list, dimension, values }: ValueType): string {
  if (values) return `enum(${values.join(", ")})`;
  if (dimension !== undefined) return `Vector(${dimension})`;
  return list ? `[${scalar}]` : scalar;
}

export const printPropertyType = ({ type, nullable }: Property): string =>
  printValueType(type) + (nullable ? "?" : "");

export const printBounds = ({ min, max }: Bounds): string => `${min ?? ""}..${max ?? ""}`;

export const printCardinality = ({ min, max }: Cardinality): string => `${min}..${max ?? ""}`;

export function printConstraint(constraint: Constraint): string {
  const { kind, members, pattern } = constraint;
  const detail =
    kind === "range"
      ? [printBounds(constraint)]
      : pattern === undefined
        ? []
        : [stringLiteral(pattern)];
  return `@${kind}(${[...members, ...detail].join(", ")})`;
}

export function printEmbed(embed: Pick<Embed, "source" | "model"> | undefined): string {
  if (!embed) return "";
  const args = [
    ...(embed.source === undefined ? [] : [stringLiteral(embed.source)]),
    ...(embed.model === undefined ? [] : [`model=${stringLiteral(embed.model)}`]),
  ];
  return args.length > 0 ? `@embed(${args.join(", ")})` : "@embed";
}

export const printEndpoints = ({ endpoints }: TypeDef): string =>
  endpoints ? `${endpoints.from.text} -> ${endpoints.to.text}` : "";

export const printMetadata = ({ description, instruction, custom }: Annotations): string =>
  JSON.stringify([description, instruction, custom]);

export const printHint = (name: string): string => `@rename_from(${stringLiteral(name)})`;

/** What a type stores and enforces, without its metadata. */
export function printStructure(type: TypeDef): string {
  const properties = Array.from(
    type.properties.values(),
    (property) => `${property.name}: ${printPropertyType(property)}`,
  );
  const constraints = new Set(type.constraints.map(printConstraint));
  return [
    printEndpoints(type),
    printCardinality(type.cardinality),
    ...properties.sort(),
    ...[...constraints].sort(),
  ].join("\n");
}
