// Finds which stored queries a plan breaks or alters.
import type { Query } from "../../../grammar/query/tree.js";
import type { Release } from "../../engine/index.js";
import {
  catalogOf,
  checkQuery,
  encodingFault,
  parseQueries,
  QueryFault,
  type QueryFile,
  type Use,
} from "../../language/index.js";
import { addTo, locate, quote, type Location, type Source } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { causesOf } from "./causes.js";
import { effectsOn } from "./effects.js";
import { describeRenamedKeys, renamedKeys, type ResultKey } from "./result-keys.js";
import { translated } from "./translate.js";

export interface QuerySource {
  readonly source: Source;
  /** True if a cluster registers the file. The cluster refuses an apply unless the file is valid. */
  readonly isStored?: boolean;
  /** The names of the registered queries, if only some of the file's queries are registered. */
  readonly only?: readonly string[];
}

export interface UncheckedFile {
  readonly file: string;
  readonly message: string;
  readonly isStored?: boolean;
  readonly isMissing?: boolean;
}

export interface QuerySources {
  readonly files: readonly QuerySource[];
  readonly unread: readonly UncheckedFile[];
  /** The queries that the cluster stored for this graph before, if that is known. */
  readonly storedBefore?: { readonly file: string; readonly names: readonly string[] };
}

/** A stored query that the cluster will no longer have. `file` is the cluster's configuration file. */
export interface RemovedQuery {
  readonly name: string;
  readonly file: string;
}

export interface AffectedQuery extends Location {
  readonly name: string;
  readonly message: string;
  /** The changes that affect the query. Empty if the query was already broken. */
  readonly changes: readonly Change[];
  /** The keys in the query's result that a rename changes. */
  readonly resultKeys?: readonly ResultKey[];
}

export interface BrokenQuery extends AffectedQuery {
  readonly code: string;
  readonly isStored?: boolean;
}

export interface QueryImpact {
  readonly files: number;
  readonly checked: number;
  readonly broken: readonly BrokenQuery[];
  readonly changed: readonly AffectedQuery[];
  readonly unchecked: readonly UncheckedFile[];
  readonly removed: readonly RemovedQuery[];
  /** True if a cluster would refuse the apply, because a stored query is broken or cannot be checked. */
  readonly blocksApply: boolean;
}

const START = { start: 0, end: 0 };

/** The faults of the file itself, as opposed to faults inside a query. Each has a name to report it under. */
function fileFaults(
  { source, isStored, only = [] }: QuerySource,
  file: QueryFile,
  release: Release,
): [string, QueryFault][] {
  const encoding = encodingFault(source, release);
  const extra =
    isStored &&
    file.extra &&
    new QueryFault(
      "query_parse_error",
      file.extra,
      "A file of stored queries may contain only queries.",
    );
  const missing = only.filter((name) => !file.queries.some((query) => query.name.text === name));
  return [
    ...[encoding, extra].flatMap((fault): [string, QueryFault][] =>
      fault ? [[source.name, fault]] : [],
    ),
    ...missing.map((name): [string, QueryFault] => [
      name,
      new QueryFault("query_key_mismatch", START, `The file has no query ${quote(name)}.`),
    ]),
  ];
}

export function queryImpact(
  { files, unread, storedBefore }: QuerySources,
  comparison: Comparison,
): QueryImpact {
  const { release } = comparison.engine;
  const before = catalogOf(comparison.schemas.before);
  const after = catalogOf(comparison.schemas.after);
  const broken: BrokenQuery[] = [];
  const changed: AffectedQuery[] = [];
  const unchecked = [...unread];
  const registered = new Set<string>();
  let checked = 0;

  function noteBroken(
    { source, isStored }: QuerySource,
    name: string,
    fault: QueryFault,
    changes: readonly Change[] = [],
  ): void {
    broken.push({
      name,
      ...locate(source, fault.span.start),
      code: fault.code,
      message: fault.message,
      changes,
      isStored,
    });
  }

  /**
   * Records how the plan alters a valid query. A query that fails under the accepted schema even with the
   * old names was written for the proposed schema, so it is left out.
   */
  function noteAltered(query: Query, uses: readonly Use[], { source }: QuerySource): void {
    const found = effectsOn(uses, comparison);
    const keys = renamedKeys(query, uses, comparison);
    if (found.length + keys.length === 0) return;
    const isRewritten = checkQuery(query, before, release).fault !== undefined;
    if (isRewritten && !translated({ query, uses }, source, "before", comparison)) return;
    // If the query was already rewritten for a type's rename, the new name means what the old one did.
    const effects = found.filter(
      ({ use, change }) =>
        !isRewritten || change.difference.kind !== "type-name" || use.role === "edge-name",
    );
    const span = keys[0]?.span ?? effects[0]?.use.span;
    if (!span) return;
    const messages = [...new Set(effects.map(({ message }) => message))].slice(0, 5);
    changed.push({
      name: query.name.text,
      ...locate(source, span.start),
      message: [...(keys.length > 0 ? [describeRenamedKeys(keys)] : []), ...messages].join(" "),
      changes: [...new Set([...keys, ...effects].map(({ change }) => change))],
      resultKeys: keys.map(({ from, to }) => ({ from, to })),
    });
  }

  function judge(query: Query, file: QuerySource): void {
    const name = query.name.text;
    const { uses, fault } = checkQuery(query, after, release);
    const isRepeat = file.isStored && registered.size === registered.add(name).size;
    if (fault) {
      const earlier = checkQuery(query, before, release);
      const causes = earlier.fault ? [] : causesOf(fault, earlier.uses, uses, comparison);
      noteBroken(file, name, fault, causes);
    } else if (isRepeat) {
      const message = "The graph has another query with this name.";
      noteBroken(file, name, new QueryFault("duplicate_query_name", query.name, message));
    } else noteAltered(query, uses, file);
  }

  for (const file of files) {
    const parsed = parseQueries(file.source, release);
    if (parsed.fault) {
      const { line, column } = locate(file.source, parsed.fault.span.start);
      unchecked.push({
        file: file.source.name,
        message: `Line ${line}, column ${column}: ${parsed.fault.message}`,
        isStored: file.isStored,
      });
      continue;
    }
    for (const [name, fault] of fileFaults(file, parsed, release)) noteBroken(file, name, fault);
    const queries = parsed.queries.filter(({ name }) => file.only?.includes(name.text) ?? true);
    for (const query of queries) judge(query, file);
    checked += queries.length;
  }
  const blocksApply = [...broken, ...unchecked].some(({ isStored }) => isStored);
  // A stored file that is not checked may still hold any of the earlier queries.
  const removed =
    !storedBefore || unchecked.some(({ isStored, isMissing }) => isStored && !isMissing)
      ? []
      : [...new Set(storedBefore.names)]
          .filter((name) => !registered.has(name))
          .map((name) => ({ name, file: storedBefore.file }));
  return { files: files.length, checked, broken, changed, unchecked, removed, blocksApply };
}

export const newlyBroken = (impact: QueryImpact | undefined): BrokenQuery[] =>
  impact?.broken.filter(({ changes }) => changes.length > 0) ?? [];

/** Adds to each change the names of the queries that it breaks or alters. */
export function withQueries(
  changes: readonly Change[],
  { broken, changed }: QueryImpact,
): readonly Change[] {
  const byChange = (queries: readonly AffectedQuery[]): Map<string, string[]> => {
    const names = new Map<string, string[]>();
    for (const query of queries) for (const { id } of query.changes) addTo(names, id, query.name);
    return names;
  };
  const breaks = byChange(broken);
  const alters = byChange(changed);
  return changes.map((change) =>
    breaks.has(change.id) || alters.has(change.id)
      ? {
          ...change,
          queries: { breaks: breaks.get(change.id) ?? [], alters: alters.get(change.id) ?? [] },
        }
      : change,
  );
}
