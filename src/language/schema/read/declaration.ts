import type { CallSyntax, DeclarationSyntax } from "../../../../grammar/schema/tree.js";
import { error, quote, shifted, sortedSet } from "../../../support/index.js";
import type { Constraint, Property, TypeDef } from "../model.js";
import { readAnnotations } from "./annotations.js";
import { readBody, type AnnotatedProperty } from "./body.js";
import { addMarkConstraints, readConstraint } from "./constraint.js";
import { isCardinality, readCardinality, readHeader } from "./header.js";
import { inFile, type Reader } from "./reader.js";
import { readType } from "./type.js";
import { readUnreleased } from "./unreleased.js";

const NO_INTERFACES: readonly string[] = [];

function readProperties(
  declared: readonly AnnotatedProperty[],
  reader: Reader,
): Map<string, Property> {
  const properties = new Map<string, Property>();
  for (const property of declared) {
    const { syntax, annotations: calls, end } = property;
    const { name, start } = syntax;
    const type = readType(syntax.type, reader);
    let annotations = readAnnotations(calls, "property", reader);
    if (property.fullText ?? syntax.type.options) {
      const custom = sortedSet([...annotations.custom, ...readUnreleased(property, reader)]);
      annotations = { ...annotations, custom };
    }
    if (properties.has(name)) {
      reader.report(
        error(
          "duplicate-name",
          { start, end: start + name.length },
          `The property ${quote(name)} is declared twice.`,
        ),
      );
    } else if (type) {
      properties.set(name, {
        name,
        type,
        nullable: syntax.type.nullable,
        annotations,
        start: start + reader.offset,
        typeEnd: syntax.end + reader.offset,
        end: end + reader.offset,
        inheritedFrom: undefined,
        satisfies: NO_INTERFACES,
      });
    }
  }
  return properties;
}

function readConstraints(
  { kind }: DeclarationSyntax,
  calls: readonly CallSyntax[],
  properties: Map<string, Property>,
  reader: Reader,
): Constraint[] {
  const constraints: Constraint[] = [];
  for (const property of properties.values()) addMarkConstraints(property, constraints);
  const memberName = (name: string): string =>
    kind === "edge" && (name === "src" || name === "dst") && !properties.has(name)
      ? `@${name}`
      : name;
  for (const call of calls) {
    if (kind === "interface") {
      reader.report(
        error(
          "misplaced-constraint",
          call,
          `An interface holds only properties. Write @${call.name}(…) in the nodes that implement it.`,
        ),
      );
      continue;
    }
    const constraint = readConstraint(call, memberName, reader);
    if (constraint) constraints.push(constraint);
  }
  return constraints;
}

/** Reads a declaration as it is written. The properties that a node inherits are added later. */
export function readDeclaration(syntax: DeclarationSyntax, reader: Reader): TypeDef {
  const { kind, endpoints } = syntax;
  const { offset } = reader;
  const header = readHeader(syntax, reader);
  const body = readBody(syntax, header, reader);
  const calls = [...header.annotations, ...body.typeAnnotations];
  if (kind === "interface") {
    for (const call of calls.splice(0)) {
      reader.report(
        error(
          "misplaced-annotation",
          call,
          `An interface cannot have annotations. Only its properties can. Remove @${call.name}.`,
        ),
      );
    }
  }
  const properties = readProperties(body.properties, reader);
  return {
    kind,
    name: syntax.name.text,
    nameSpan: inFile(reader, syntax.name),
    headerEnd: header.end + offset,
    annotations: readAnnotations(
      calls.filter((call) => !isCardinality(call)),
      "type",
      reader,
    ),
    implements: header.implements.map((name) => shifted(name, offset)),
    endpoints: endpoints && {
      from: shifted(endpoints.from, offset),
      to: shifted(endpoints.to, offset),
    },
    cardinality: readCardinality(kind, calls.filter(isCardinality), reader),
    properties,
    constraints: readConstraints(syntax, body.constraints, properties, reader),
    incomplete: properties.size < body.properties.length,
    syntax,
    start: syntax.start + offset,
    end: syntax.end + offset,
  };
}
