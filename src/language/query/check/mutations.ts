import type { Assignment, Expression, Mutation } from "../../../../grammar/query/tree.js";
import { didYouMean, listed, quote } from "../../../support/index.js";
import { entityOf, type TypeDef } from "../../schema/model.js";
import { hasFeature } from "../levels.js";
import { findIn } from "../names.js";
import { checkCondition, checkValueFits, typeOfValue } from "./expressions.js";
import { useEnd } from "./fields.js";
import { isEmptyList } from "./literals.js";
import { checkPart, fail, useProperty, type QueryScope } from "./scope.js";

function mutatedType({ verb, type: name }: Mutation, scope: QueryScope): TypeDef {
  const { catalog } = scope;
  const type = catalog.node(name.text) ?? catalog.edge(name.text);
  const { node, edge } = catalog.schema.types;
  if (!type)
    fail(
      "T10",
      name,
      `There is no node or edge ${quote(name.text)} to write.${didYouMean(name.text, [...node.keys(), ...edge.keys()])}`,
    );
  if (verb === "update" && type.kind === "edge")
    checkPart(scope, () =>
      fail("T16", name, "An edge cannot be updated. Delete it, and insert it again."),
    );
  return type;
}

/** Checks one assignment, and returns the name that the assigned property has in the schema. */
function checkAssignment(
  assignment: Assignment,
  type: TypeDef,
  verb: Mutation["verb"],
  scope: QueryScope,
): string {
  const { name, value } = assignment;
  const use = useEnd(type, name, scope) ? undefined : useProperty(type, name, "T11", scope);
  if (verb === "load") return name.text;
  const given = typeOfValue(value, "T14", scope);
  const wanted = use?.property.type ?? { scalar: "String", list: false };
  if (!(wanted.list && isEmptyList(given) && hasFeature(scope.release, "untypedEmptyList")))
    checkValueFits(given, wanted, name.text, assignment);
  if (use) Object.assign(use, { role: "assigned", other: given, verb });
  return use?.property.name ?? name.text;
}

/**
 * Checks that an insert sets every required property. A vector may be left out if its `@embed` source is
 * set, although no write computes the vector.
 */
function checkWhole(mutation: Mutation, type: TypeDef, assigned: readonly string[]): void {
  const missing =
    type.kind === "edge" ? ["from", "to"].filter((end) => !assigned.includes(end)) : [];
  for (const { name, nullable, annotations } of type.properties.values())
    if (
      !nullable &&
      !assigned.includes(name) &&
      !assigned.includes(annotations.embed?.source ?? "")
    )
      missing.push(name);
  if (missing.length > 0)
    fail(
      "T12",
      mutation.type,
      `This insert leaves out ${listed(missing.map(quote))}, which ${type.name} requires.`,
      missing.map((name) => entityOf(type, name)),
    );
}

function checkWhere(where: Expression, target: TypeDef, scope: QueryScope): void {
  const shadow =
    hasFeature(scope.release, "booleanExpressions") &&
    ["true", "false"].find((name) => target.properties.has(name));
  const flag = shadow && findIn(where, (part) => part.kind === "literal" && part.scalar === "Bool");
  if (flag)
    checkPart(scope, () =>
      fail(
        "T46",
        flag,
        `${target.name} has a property called ${shadow}, so a Bool literal is ambiguous here. Pass the value as a parameter.`,
        [entityOf(target, shadow)],
      ),
    );
  checkCondition(where, { ...scope, target });
}

export function checkMutation(mutation: Mutation, scope: QueryScope): void {
  const { verb, assignments, where } = mutation;
  const checkRepeats = (): void => {
    const seen = new Set<string>();
    for (const { name } of assignments) {
      if (seen.has(name.text)) fail("T13", name, `${quote(name.text)} is set twice.`);
      seen.add(name.text);
    }
  };
  if (verb === "insert") checkPart(scope, checkRepeats);
  const type = mutatedType(mutation, scope);
  if (verb === "update") checkPart(scope, checkRepeats);
  const assigned: string[] = [];
  scope.uses.push({ role: verb, span: mutation.type, type, assigned });
  for (const assignment of assignments)
    checkPart(scope, () => assigned.push(checkAssignment(assignment, type, verb, scope)));
  if (verb === "insert") checkPart(scope, () => checkWhole(mutation, type, assigned));
  if (where) checkWhere(where, type, scope);
}
