// Finds the edges that a traversal selects, and the types that this gives its variables.
import type { Clause, Traversal } from "../../../../grammar/query/tree.js";
import type { Word } from "../../../../grammar/tokens.js";
import { addTo, didYouMean, quote } from "../../../support/index.js";
import type { TypeDef } from "../../schema/model.js";
import { printEndpoints } from "../../schema/print.js";
import { hasFeature } from "../levels.js";
import { ANONYMOUS, traversalName, unquoted } from "../names.js";
import { endNode } from "./catalog.js";
import { checkPart, fail, type QueryScope } from "./scope.js";

/** The node types that bindings give variables, in the releases where a later binding counts too. */
export type Declared = ReadonlyMap<string, TypeDef>;

type Ends = readonly [from: TypeDef, to: TypeDef];

function knownEnd(
  variable: Word,
  declared: Declared,
  { variables }: QueryScope,
): TypeDef | undefined {
  const bound = variables.get(variable.text);
  if (bound?.edges)
    fail("T23", variable, `${variable.text} is an edge, so no traversal can start or end at it.`);
  return bound?.node ?? declared.get(variable.text);
}

const endsOf = (edge: TypeDef, { catalog: { schema } }: QueryScope): Ends => [
  endNode(schema, edge, "from"),
  endNode(schema, edge, "to"),
];

const joins = ([from, to]: Ends, [a, b]: Ends): boolean =>
  (from === a && to === b) || (from === b && to === a);

function namedEdges({ selector }: Traversal, { catalog, uses }: QueryScope): TypeDef[] {
  return selector.edges.map((word) => {
    const name = unquoted(word);
    const type = catalog.traversed(name);
    if (!type)
      fail(
        "T4",
        word,
        `There is no edge ${quote(name)}.${didYouMean(name, Array.from(catalog.schema.types.edge.keys(), traversalName))}`,
      );
    uses.push({ role: "traversal", span: word, type });
    return type;
  });
}

function everyEdge(traversal: Traversal, declared: Declared, scope: QueryScope): [TypeDef[], Ends] {
  const from = knownEnd(traversal.from, declared, scope);
  const to = knownEnd(traversal.to, declared, scope);
  const hasBinding = ({ text }: Word): boolean =>
    declared.has(text) || scope.variables.get(text)?.isDeclared === true;
  if (!from || !to || !hasBinding(traversal.from) || !hasBinding(traversal.to))
    fail(
      "T5",
      traversal,
      'A traversal with "*" needs both of its variables to be bound to a node type.',
    );
  const edges = [...scope.catalog.schema.types.edge.values()].filter((edge) =>
    joins(endsOf(edge, scope), [from, to]),
  );
  for (const type of [from, ...edges])
    scope.uses.push({ role: "wildcard", span: traversal.selector, type, ends: [from, to] });
  return [edges, [from, to]];
}

/** The types of the two variables: an edge is followed backward where only that fits. */
function orient(
  traversal: Traversal,
  edges: readonly TypeDef[],
  declared: Declared,
  scope: QueryScope,
): Ends {
  const [first, ...others] = edges as [TypeDef, ...TypeDef[]];
  const [source, target] = endsOf(first, scope);
  const from = knownEnd(traversal.from, declared, scope);
  const isBackward = from
    ? from !== source
    : (knownEnd(traversal.to, declared, scope) ?? target) !== target;
  const ends: Ends = isBackward ? [target, source] : [source, target];
  const refuse = (variable: Word, type: TypeDef): never =>
    fail(
      "T5",
      traversal,
      `${variable.text} is a ${type.name}, which does not fit the edge ${first.name}: ${printEndpoints(first)}.`,
    );
  if (from && from !== ends[0]) refuse(traversal.from, from);
  const to = knownEnd(traversal.to, declared, scope);
  if (to && to !== ends[1]) refuse(traversal.to, to);
  const stranger = others.find((edge) =>
    (from ?? to)
      ? !joins(endsOf(edge, scope), ends)
      : printEndpoints(edge) !== printEndpoints(first),
  );
  if (stranger)
    fail("T5", traversal, `${stranger.name} does not join the same node types as ${first.name}.`);
  return ends;
}

function checkHops({ hops }: Traversal): void {
  if (hops && (hops.min === 0 || hops.max === undefined || hops.max < hops.min))
    fail(
      "T15",
      hops,
      "A hop range needs a minimum of at least 1 and a maximum that is not below the minimum, as in {1,3}.",
    );
}

function bindEdgeVariable(
  { edgeVariable, hops, from, to }: Traversal,
  edges: readonly TypeDef[],
  { variables }: QueryScope,
): void {
  if (!edgeVariable) return;
  if (hops && hops.max !== 1)
    fail("T23", edgeVariable, "An edge variable cannot span several hops.");
  const { text } = edgeVariable;
  if (text === ANONYMOUS) return;
  if (text === from.text || text === to.text || variables.has(text))
    fail("T23", edgeVariable, `${text} is already in use.`);
  variables.set(text, { edges });
}

function bindEnd(
  { text }: Word,
  node: TypeDef,
  declared: Declared,
  { variables }: QueryScope,
): void {
  if (text !== ANONYMOUS && !variables.has(text))
    variables.set(text, { node, isDeclared: declared.has(text) });
}

export function checkTraversal(traversal: Traversal, declared: Declared, scope: QueryScope): void {
  const { selector, hops } = traversal;
  const [edges, given] =
    selector.edges.length > 0
      ? [namedEdges(traversal, scope)]
      : everyEdge(traversal, declared, scope);
  checkPart(scope, () => checkHops(traversal));
  const [source, target] = given ?? endsOf(edges[0] as TypeDef, scope);
  if (selector.isEitherWay && source !== target)
    checkPart(scope, () =>
      fail(
        "T22",
        selector,
        `"<…>" needs an edge that joins a node type to itself, but this traversal joins ${source.name} and ${target.name}.`,
      ),
    );
  checkPart(scope, () => bindEdgeVariable(traversal, edges, scope));
  const ends = given ?? orient(traversal, edges, declared, scope);
  if (source !== target && (hops?.max ?? 1) > 1 && hasFeature(scope.release, "hopsStayInOneType"))
    checkPart(scope, () =>
      fail(
        "T5",
        traversal,
        `Several hops need an edge that joins a node type to itself, but this traversal joins ${source.name} and ${target.name}.`,
      ),
    );
  const { from, to } = traversal;
  if (from.text === to.text && from.text !== ANONYMOUS && ends[0] !== ends[1])
    fail("T5", traversal, `${from.text} cannot be both a ${source.name} and a ${target.name}.`);
  bindEnd(from, ends[0], declared, scope);
  bindEnd(to, ends[1], declared, scope);
}

/** The `start` variables, and every variable that traversals connect to them. */
export function reachedFrom(start: Iterable<string>, clauses: readonly Clause[]): Set<string> {
  const neighbours = new Map<string, string[]>();
  for (const clause of clauses) {
    if (
      clause.kind !== "traversal" ||
      clause.from.text === ANONYMOUS ||
      clause.to.text === ANONYMOUS
    )
      continue;
    addTo(neighbours, clause.from.text, clause.to.text);
    addTo(neighbours, clause.to.text, clause.from.text);
  }
  const reached = new Set(start);
  for (const variable of reached)
    for (const next of neighbours.get(variable) ?? []) reached.add(next);
  return reached;
}
