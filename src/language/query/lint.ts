// A query file's errors and warnings under one schema.
import type { Release } from "../../engine/index.js";
import {
  error,
  groupBy,
  listed,
  suspect,
  toDiagnostic,
  type Diagnostic,
  type Source,
} from "../../support/index.js";
import type { Schema } from "../schema/model.js";
import { catalogOf } from "./check/catalog.js";
import { checkQuery } from "./check/query.js";
import { QueryFault } from "./fault.js";
import { encodingFault, parseQueries } from "./syntax/parse.js";
import type { TypeUse, Use } from "./uses.js";

export const faultDiagnostic = (source: Source, { code, span, message }: QueryFault): Diagnostic =>
  toDiagnostic(source, error(code, span, message));

/** Warns of optional properties that no update sets, because they can never be given a value later. */
function neverUpdated(source: Source, uses: readonly Use[]): Diagnostic[] {
  const updates = uses.filter((use): use is TypeUse => use.role === "update");
  return [...groupBy(updates, ({ type }) => type)].flatMap(([type, [first, ...rest]]) => {
    const assigned = new Set([first, ...rest].flatMap((use) => use?.assigned ?? []));
    const unset = [...type.properties.values()].filter(
      ({ name, nullable, annotations }) => nullable && !annotations.embed && !assigned.has(name),
    );
    const message = `No update in this file sets ${listed(unset.map(({ name }) => `${type.name}.${name}`))}.`;
    return first && unset.length > 0
      ? toDiagnostic(source, suspect("L201", first.span, message))
      : [];
  });
}

/** `only` names the queries to check, if not all of the file's are used. */
export function lintQueries(
  source: Source,
  schema: Schema,
  release: Release,
  only?: readonly string[],
): Diagnostic[] {
  const { queries, fault } = parseQueries(source, release);
  const catalog = catalogOf(schema);
  const checked = queries
    .filter(({ name }) => only?.includes(name.text) ?? true)
    .map((query) => checkQuery(query, catalog, release));
  const faults = [encodingFault(source, release), fault, ...checked.map((one) => one.fault)];
  return [
    ...faults.flatMap((one) => (one ? faultDiagnostic(source, one) : [])),
    ...neverUpdated(
      source,
      checked.flatMap((one) => (one.fault ? [] : one.uses)),
    ),
  ];
}
