// Rewrites the names in queries, and checks that each query still means the same.
import type { Query } from "../../../grammar/query/tree.js";
import type { Release } from "../../engine/index.js";
import {
  hasFeature,
  catalogOf,
  checkQuery,
  entityOf,
  parseQueries,
  resolveNames,
  resultKey,
  spellsName,
  type CheckedQuery,
  type Property,
  type TypeDef,
  type Use,
} from "../../language/index.js";
import {
  applyEdits,
  cached,
  groupBy,
  InputError,
  locate,
  quote,
  replace,
  type Edit,
  type Location,
  type Source,
} from "../../support/index.js";
import type { QuerySource, QuerySources } from "../impact/impact.js";
import { respelling } from "../impact/translate.js";
import { isInObject } from "../impact/types.js";
import type { Rename, Renaming } from "./renaming.js";

/** One graph's part in a rename. Graphs may share a file. */
export interface QueryRenaming {
  readonly renaming: Renaming;
  readonly queries: QuerySources | undefined;
  readonly release: Release;
}

/** A key in a query's answer that its clients will see change. */
export interface ChangedKey extends Location {
  readonly query: string;
  readonly from: string;
  readonly to: string;
  /** The column whose object holds the key, if the key is not a column itself. */
  readonly within?: string;
}

export interface RenamedQueries {
  /** The query files that change. */
  readonly files: readonly {
    readonly before: Source;
    readonly after: Source;
    readonly queries: number;
  }[];
  readonly keys: readonly ChangedKey[];
  /** The failing queries that still hold an old name, at a place where the fault hides what the name means. */
  readonly left: readonly FailingQuery[];
  /** The queries that are rewritten although they fail for another reason. */
  readonly failing: readonly FailingQuery[];
}

type FailingQuery = Location & { readonly name: string; readonly message: string };

type Item = TypeDef | Property;

const hintOf = ({ annotations: { hint } }: Item): string[] => (hint ? [hint.name] : []);

const namesOf = cached(({ lookup, result, renames }: Renaming) => {
  const byItem = new Map(renames.map((rename) => [rename.property ?? rename.type, rename]));
  const done = new Set(
    renames.map(({ type, property, to }) => (property ? entityOf(type, to) : `${type.kind}:${to}`)),
  );
  const isDone = (item: Item, owner?: TypeDef): boolean =>
    done.has(owner ? entityOf(owner, item.name) : entityOf(item as TypeDef));
  return {
    byItem,
    old: new Set(renames.map(({ from }) => from.toLowerCase())),
    exact: catalogOf(lookup),
    hinted: catalogOf(lookup, hintOf),
    exactResult: catalogOf(result),
    // A query may still use an old name from a hint that is not part of this rename.
    result: catalogOf(result, (item, owner) => (isDone(item, owner) ? [] : hintOf(item))),
  };
});

/** What the names in a query stand for, once the renames are made. */
function meaningOf(uses: readonly Use[], byItem?: ReadonlyMap<Item, Rename>): string {
  const nameOf = (item: Item | undefined): string =>
    (item && byItem?.get(item)?.to) ?? item?.name ?? "";
  return uses
    .map(({ role, type, property }) =>
      role === "edge-literal" ? "" : `${role} ${type.kind} ${nameOf(type)}.${nameOf(property)};`,
    )
    .join("");
}

/**
 * Resolves a query's names. Old names from hints are accepted only if that does not change the query's
 * meaning.
 */
function resolved(query: Query, { renaming, release }: QueryRenaming): CheckedQuery {
  const names = namesOf(renaming);
  const exact = checkQuery(query, names.exact, release);
  const hinted = checkQuery(query, names.hinted, release);
  // The query may be valid on the user's release, so it is rewritten wherever its names resolve.
  if (exact.fault && hinted.fault)
    return { ...hinted, uses: resolveNames(query, names.hinted, release) };
  return exact.fault || (!hinted.fault && meaningOf(hinted.uses) === meaningOf(exact.uses))
    ? hinted
    : exact;
}

function editsIn(
  uses: readonly Use[],
  { text }: Source,
  { renaming, release }: QueryRenaming,
): Edit[] {
  return uses.filter(spellsName).flatMap((use) => {
    const rename = namesOf(renaming).byItem.get(use.property ?? use.type);
    const written = text.slice(use.span.start, use.span.end);
    const wanted = rename ? respelling(use, written, rename.to, release) : written;
    return wanted === written ? [] : replace(use.span, wanted);
  });
}

function changedKeys(
  before: Query,
  after: Query,
  uses: readonly Use[],
  { renaming, release }: QueryRenaming,
  source: Source,
): ChangedKey[] {
  return (after.read?.items ?? []).flatMap((item, index): ChangedKey[] => {
    const old = before.read?.items[index] ?? item;
    const place = { query: after.name.text, ...locate(source, item.start) };
    const key = resultKey(item);
    if (resultKey(old) !== key) return [{ ...place, from: resultKey(old), to: key }];
    const node =
      hasFeature(release, "nodeObjects") &&
      uses.find(({ role, span }) => role === "whole" && span.start === old.value.start)?.type;
    return renaming.renames.flatMap(({ type, property, from, to, isSpent }) =>
      type === node && property && isInObject(property) && !isSpent
        ? { ...place, from, to, within: key }
        : [],
    );
  });
}

function stop(source: Source, offset: number, reason: string): never {
  const { file, line, column } = locate(source, offset);
  throw new InputError(`Nothing was renamed. ${file}:${line}:${column}: ${reason}`);
}

interface Reading {
  readonly graph: QueryRenaming;
  readonly file: QuerySource;
  readonly queries: readonly (readonly [Query, CheckedQuery])[];
}

function readAll(graph: QueryRenaming): Reading[] {
  const { files = [], unread: [unread] = [] } = graph.queries ?? {};
  const isRenamed = graph.renaming.renames.length > 0;
  if (unread && isRenamed)
    throw new InputError(
      `Nothing was renamed, because ${unread.file} cannot be checked. ${unread.message}`,
    );
  return files.map((file) => {
    const { queries, fault } = parseQueries(file.source, graph.release);
    if (fault && isRenamed)
      stop(
        file.source,
        fault.span.start,
        `This file cannot be checked. ${fault.message} Fix the file, or name the files to rewrite with --queries.`,
      );
    return { graph, file, queries: queries.map((query) => [query, resolved(query, graph)]) };
  });
}

/** Returns the result keys that change. Throws unless every valid query stays valid and means the same. */
function verified({ graph, file, queries }: Reading, after: Source): ChangedKey[] {
  const { source } = file;
  const names = namesOf(graph.renaming);
  const parsed = after === source ? undefined : parseQueries(after, graph.release);
  return queries.flatMap(([query, { uses, fault }], index) => {
    const refuse = (reason: string): never =>
      stop(
        source,
        query.name.start,
        `The query ${quote(query.name.text)} cannot be rewritten to work as before. ${reason}`,
      );
    if (parsed?.fault) {
      const { line } = locate(after, parsed.fault.span.start);
      throw new InputError(
        `Nothing was renamed, because line ${line} of ${source.name} cannot be written with the new name. ${parsed.fault.message}`,
      );
    }
    const rewritten = parsed?.queries[index] ?? query;
    if (fault) return changedKeys(query, rewritten, uses, graph, after);
    const checked = checkQuery(rewritten, names.result, graph.release);
    const exact = checkQuery(rewritten, names.exactResult, graph.release);
    const found = exact.fault ? checked : exact;
    if (found.fault) refuse(found.fault.message);
    if (meaningOf(found.uses) !== meaningOf(uses, names.byItem))
      refuse("The new name would mean something else in this query.");
    return changedKeys(query, rewritten, uses, graph, after);
  });
}

/** Whether a word of the query is an old name, and is not known to mean anything in the schema. */
function holdsUnresolvedName(
  { start, end }: Query,
  uses: readonly Use[],
  { text }: Source,
  renaming: Renaming,
): boolean {
  const spans = uses.filter(spellsName).map(({ span }) => span);
  return [...text.slice(start, end).matchAll(/\/\/.*|\$?\w+/g)].some(
    ({ 0: word, index }) =>
      namesOf(renaming).old.has(word.toLowerCase()) &&
      !spans.some((span) => span.start <= start + index && start + index < span.end),
  );
}

export function renameInQueries(graphs: readonly QueryRenaming[]): RenamedQueries {
  const files: RenamedQueries["files"][number][] = [];
  const keys = new Map<string, ChangedKey>();
  const left: FailingQuery[] = [];
  const failing: FailingQuery[] = [];
  for (const readings of groupBy(
    graphs.flatMap(readAll),
    ({ file }) => file.source.name,
  ).values()) {
    const { source } = (readings[0] as Reading).file;
    const edits = new Map<number, Edit>();
    const touched = new Set<number>();
    for (const { graph, file, queries } of readings)
      for (const [query, { uses, fault }] of queries) {
        const name = query.name.text;
        const own = editsIn(uses, source, graph);
        if (fault && (file.only?.includes(name) ?? true)) {
          const entry = { name, ...locate(source, fault.span.start), message: fault.message };
          if (holdsUnresolvedName(query, uses, source, graph.renaming)) left.push(entry);
          else if (own.length > 0) failing.push(entry);
        }
        for (const edit of own) {
          edits.set(edit.start, edit);
          touched.add(query.start);
        }
      }
    const after =
      edits.size > 0 ? { ...source, text: applyEdits(source.text, [...edits.values()]) } : source;
    for (const key of readings.flatMap((reading) => verified(reading, after)))
      keys.set(JSON.stringify(key), key);
    if (after !== source) files.push({ before: source, after, queries: touched.size });
  }
  return { files, keys: [...keys.values()], left, failing };
}
