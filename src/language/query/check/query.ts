// Checks a query against a schema, as a release would: up to its first error.
import type { Expression, Query } from "../../../../grammar/query/tree.js";
import type { Release } from "../../../engine/index.js";
import { catchFault, NO_CODE, QueryFault } from "../fault.js";
import { parameterType } from "../syntax/forms.js";
import type { Typed, Use } from "../uses.js";
import { isBuiltIn } from "./built-in-types.js";
import type { Catalog } from "./catalog.js";
import { checkClauses } from "./clauses.js";
import { checkMutation } from "./mutations.js";
import { checkResults } from "./results.js";
import { checkPart, fail, isScalar, type QueryScope } from "./scope.js";

export interface CheckedQuery {
  /** What the query uses in the schema. If there is a fault, only the uses before the fault are listed. */
  readonly uses: readonly Use[];
  readonly fault: QueryFault | undefined;
}

function parametersOf({ parameters }: Query): Map<string, Typed> {
  const types = new Map<string, Typed>();
  for (const { variable, type, nullable } of parameters) {
    const valueType = parameterType(type);
    if (variable.text === "$__nanograph_now")
      fail(NO_CODE, variable, "The engine reserves this name for now(). Rename the parameter.");
    if (valueType?.dimension === 0)
      fail(NO_CODE, type, "A vector must have at least one dimension.");
    types.set(variable.text, { type: valueType, nullable });
  }
  return types;
}

function checkLanding({ landing }: Query, { parameters }: QueryScope): void {
  if (landing?.base?.kind !== "variable") return;
  const base = parameters.get(landing.base.text);
  if (!base || base.nullable || !isScalar(base, "String"))
    fail("T55", landing.base, "A branch's base must be a required String parameter.");
}

function checkBody(query: Query, scope: QueryScope): undefined {
  checkPart(scope, () => checkLanding(query, scope));
  for (const mutation of query.mutations) checkPart(scope, () => checkMutation(mutation, scope));
  if (query.read) checkClauses(query.read.clauses, scope);
  if (query.read) checkResults(query.read, scope);
}

const emptyScope = (catalog: Catalog, release: Release): QueryScope => ({
  catalog,
  release,
  parameters: new Map(),
  variables: new Map(),
  aliases: new Map(),
  uses: [],
});

/** Leaves out uses of built-in types, because no schema change affects those types. */
const usesOfSchema = ({ uses }: QueryScope): Use[] =>
  uses.filter(({ type }) => !isBuiltIn(type.name));

export function checkQuery(query: Query, catalog: Catalog, release: Release): CheckedQuery {
  const scope = emptyScope(catalog, release);
  const fault = catchFault(() => checkBody(query, { ...scope, parameters: parametersOf(query) }));
  return { uses: usesOfSchema(scope), fault };
}

/** Lists every use whose name resolves, even if the query has errors. */
export function resolveNames(query: Query, catalog: Catalog, release: Release): readonly Use[] {
  const scope = { ...emptyScope(catalog, release), visited: new Set<Expression>() };
  const parameters = checkPart(scope, () => parametersOf(query)) ?? scope.parameters;
  checkPart(scope, () => checkBody(query, { ...scope, parameters }));
  return usesOfSchema(scope);
}
