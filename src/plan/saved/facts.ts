// A schema as a set of small statements about ids, so that two versions can be compared in part.
import {
  printCardinality,
  printConstraint,
  printEmbed,
  printMetadata,
  printValueType,
  type Constraint,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { cached } from "../../support/index.js";
import { idIn, type Version } from "./lineage.js";

export const constraintFact = (version: Version, type: TypeDef, constraint: Constraint): string =>
  printConstraint({
    ...constraint,
    members: constraint.members.map((name) => idIn(version, type, name) || name).sort(),
  });

function typeFacts(version: Version, type: TypeDef): string[] {
  const ends = Object.entries(type.endpoints ?? {});
  return [
    `@card ${printCardinality(type.cardinality)}`,
    ...ends.map(([end, { text }]) => `${end} ${version.ids.get(`node:${text}`) ?? ""}`),
    ...type.implements.map(({ text }) => `implements ${text}`),
    ...type.constraints.map((constraint) => constraintFact(version, type, constraint)),
  ];
}

function propertyFacts(version: Version, type: TypeDef, property: Property): string[] {
  const { embed } = property.annotations;
  return [
    ...(property.type.values?.map((value) => `holds ${value}`) ?? [printValueType(property.type)]),
    ...(property.nullable ? [] : ["required"]),
    ...(property.inheritedFrom === undefined ? [] : ["inherited"]),
    ...(embed ? [printEmbed({ ...embed, source: idIn(version, type, embed.source ?? "") })] : []),
  ];
}

const about = (id: string, { name, annotations }: TypeDef | Property, facts: string[]): string[] =>
  ["exists", `is named ${name}`, printMetadata(annotations), ...facts].map(
    (fact) => `${id} ${fact}`,
  );

/** The id of the type or property that a fact is about. */
export const subjectOf = (fact: string): string => fact.slice(0, fact.indexOf(" "));

export const isExistence = (fact: string): boolean => fact === `${subjectOf(fact)} exists`;

export const factsOf = cached(
  (version: Version): ReadonlySet<string> =>
    new Set(
      [...version.types].flatMap(([id, type]) => [
        ...about(id, type, typeFacts(version, type)),
        ...[...type.properties.values()].flatMap((property) =>
          about(
            idIn(version, type, property.name),
            property,
            propertyFacts(version, type, property),
          ),
        ),
      ]),
    ),
);
