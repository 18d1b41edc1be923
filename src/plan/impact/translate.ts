// Rewrites a query to use the names of the accepted or the proposed schema, whichever names it has now.
import { RESERVED } from "../../../grammar/query/lexer.js";
import type { Query } from "../../../grammar/query/tree.js";
import type { Span } from "../../../grammar/tokens.js";
import type { Pair } from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import {
  catalogOf,
  checkQuery,
  hasFeature,
  parseQueries,
  spellsName,
  traversalName,
  type Schema,
  type Use,
} from "../../language/index.js";
import { applyEdits, cached, replace, type Edit, type Source } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import { acceptedNames } from "../rename/in-schema.js";

export type Side = keyof Pair<Schema>;

/** A query that is valid under a schema, with a text that holds only this query. */
export interface ValidQuery {
  readonly text: string;
  readonly query: Query;
  readonly uses: readonly Use[];
}

/** The text that replaces `written` in a query, so that it refers to the name `to`. */
export function respelling({ role }: Use, written: string, to: string, release: Release): string {
  if (role === "edge-literal") return `"${to}"`;
  if (role !== "traversal") return to;
  const old = written.replaceAll('"', "");
  if (old.toLowerCase() === to.toLowerCase()) return written;
  const name = traversalName(to);
  const isQuoted =
    (hasFeature(release, "booleanExpressions") && RESERVED.has(name)) ||
    (old !== written && !RESERVED.has(old));
  return isQuoted ? `"${name}"` : name;
}

/** The text of a span, after applying the edits that are inside the span. */
export function editedSlice(text: string, { start, end }: Span, edits: readonly Edit[]): string {
  const inside = edits
    .filter((edit) => edit.start >= start && edit.end <= end)
    .map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
  return applyEdits(text.slice(start, end), inside);
}

const namesOf = cached(({ schemas, matching }: Comparison) => {
  const accepted = acceptedNames(matching);
  return {
    accepted,
    before: catalogOf(schemas.before),
    after: catalogOf(schemas.after),
    either: catalogOf(schemas.after, (item, owner) => {
      const type = owner ?? ("kind" in item ? item : undefined);
      const name = type && accepted({ type, property: owner?.properties.get(item.name) });
      return name ? [name] : [];
    }),
  };
});

/** Parses one query. Returns undefined unless the query is valid under that side's schema. */
export function validQuery(
  text: string,
  side: Side,
  comparison: Comparison,
): ValidQuery | undefined {
  const { release } = comparison.engine;
  const [query] = parseQueries({ name: "query", text }, release).queries;
  const checked = query && checkQuery(query, namesOf(comparison)[side], release);
  return query && checked && !checked.fault ? { text, query, uses: checked.uses } : undefined;
}

/**
 * What a query uses in the proposed schema, even if it still has old names. Undefined if the query is
 * invalid under that schema.
 */
export function proposedUses(query: Query, comparison: Comparison): readonly Use[] | undefined {
  const { after, either } = namesOf(comparison);
  for (const catalog of [after, either]) {
    const { uses, fault } = checkQuery(query, catalog, comparison.engine.release);
    if (!fault) return uses;
  }
  return undefined;
}

/**
 * Rewrites a query with one side's names. `uses` is what the query uses under the proposed schema. Returns
 * undefined if that side lacks something that the query needs.
 */
export function translated(
  { query, uses }: Omit<ValidQuery, "text">,
  { text }: Source,
  side: Side,
  comparison: Comparison,
): ValidQuery | undefined {
  // A property that several edges share has one span, and a use for each edge.
  const edits = new Map<number, Edit>();
  for (const use of uses.filter(spellsName)) {
    const name =
      side === "after" ? (use.property ?? use.type).name : namesOf(comparison).accepted(use);
    if (!name) return undefined;
    const written = text.slice(use.span.start, use.span.end);
    const wanted = respelling(use, written, name, comparison.engine.release);
    edits.set(use.span.start, replace(use.span, wanted));
  }
  return validQuery(editedSlice(text, query, [...edits.values()]), side, comparison);
}
