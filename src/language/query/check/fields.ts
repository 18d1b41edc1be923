// The types of `$v.p`, of meta fields, and of the bare names in a `where`.
import type { PropertyAccess } from "../../../../grammar/query/tree.js";
import type { Word } from "../../../../grammar/tokens.js";
import { didYouMean, quote } from "../../../support/index.js";
import type { TypeDef } from "../../schema/model.js";
import { hasFeature } from "../levels.js";
import type { Typed, TypeRole } from "../uses.js";
import { endNode } from "./catalog.js";
import { fail, TEXT, typedOf, useProperty, type Bound, type QueryScope } from "./scope.js";

const ENDS: Partial<Record<string, "from" | "to">> = {
  "@src": "from",
  "@dst": "to",
  from: "from",
  to: "to",
};

/**
 * Returns whether a name is an edge's `from`, `to`, `@src` or `@dst`. These hold the ids of the edge's
 * nodes, so a use of those ids is recorded.
 */
export function useEnd(edge: TypeDef, name: Word, { catalog, uses }: QueryScope): boolean {
  const end = edge.kind === "edge" && Object.hasOwn(ENDS, name.text) ? ENDS[name.text] : undefined;
  if (end) uses.push({ role: "id", span: name, type: endNode(catalog.schema, edge, end) });
  return end !== undefined;
}

function metaField(
  { node, edges }: Pick<Bound, "node" | "edges">,
  name: Word,
  code: string,
  scope: QueryScope,
): Typed {
  const note = (role: TypeRole): void => {
    for (const type of edges ?? (node ? [node] : [])) scope.uses.push({ role, span: name, type });
  };
  if (name.text === "@id") {
    note("id");
    return TEXT;
  }
  if (edges && (name.text === "@src" || name.text === "@dst")) {
    for (const edge of edges) useEnd(edge, name, scope);
    return TEXT;
  }
  if (
    !edges ||
    name.text !== "@type" ||
    !hasFeature(scope.release, "edgeSelectors") ||
    scope.target
  )
    fail(code, name, `${edges ? "An edge" : "A node"} has no ${name.text} here.`);
  note("edge-name");
  return { ...TEXT, edges };
}

function sharedProperty(edges: readonly TypeDef[], name: Word, scope: QueryScope): Typed {
  const uses = edges.map((edge) => useProperty(edge, name, "T6", scope));
  const [first] = uses;
  if (!first)
    fail(
      "T6",
      name,
      `No edge joins these node types, so there is no edge property ${quote(name.text)}.`,
    );
  const { scalar, list, dimension } = first.property.type;
  const other = uses.find(
    ({ property: { type } }) =>
      type.scalar !== scalar || type.list !== list || type.dimension !== dimension,
  );
  if (other)
    fail(
      "T6",
      name,
      `${quote(name.text)} has different types in ${first.type.name} and ${other.type.name}.`,
    );
  return {
    type: first.property.type,
    nullable: uses.some(({ property }) => property.nullable),
    uses,
  };
}

export function typeOfProperty({ variable, name }: PropertyAccess, scope: QueryScope): Typed {
  if (scope.target)
    fail(
      "T14",
      variable,
      `In a "where", a property is written without a variable. Write ${quote(name.text)}.`,
    );
  const bound = scope.variables.get(variable.text);
  if (!bound)
    fail(
      "T6",
      variable,
      `${variable.text} is not bound here.${didYouMean(variable.text, scope.variables.keys())}`,
    );
  if (name.text.startsWith("@")) return metaField(bound, name, "T6", scope);
  const typed = bound.edges
    ? sharedProperty(bound.edges, name, scope)
    : typedOf(useProperty(bound.node, name, "T6", scope));
  if (typed.type?.scalar === "Blob")
    fail(
      scope.isNullTest ? "T7" : "T24",
      name,
      `${quote(name.text)} is a blob, which a query cannot read.`,
    );
  return typed;
}

export function typeOfBareProperty(name: Word, target: TypeDef, scope: QueryScope): Typed {
  if (name.text.startsWith("@"))
    return metaField(
      target.kind === "edge" ? { edges: [target] } : { node: target },
      name,
      "T11",
      scope,
    );
  if (useEnd(target, name, scope)) return TEXT;
  const typed = typedOf(useProperty(target, name, "T11", scope));
  if (typed.type?.scalar === "Blob")
    fail("T11", name, `${quote(name.text)} is a blob, which a "where" cannot test.`);
  return typed;
}
