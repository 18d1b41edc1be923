// Chooses the queries that a rehearsal replays, and writes each with the names of both schemas.
import type { Query } from "../../../grammar/query/tree.js";
import { typeOf, type Pair } from "../../diff/index.js";
import {
  catalogOf,
  endNode,
  entityOf,
  parseQueries,
  resolveNames,
  type Use,
} from "../../language/index.js";
import { locate, type Location, type Source } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { QuerySources } from "../impact/impact.js";
import { proposedUses, translated, type ValidQuery } from "../impact/translate.js";

export interface NamedQuery extends Location {
  readonly name: string;
}

export interface SkippedQuery extends NamedQuery {
  /** Why the query was skipped. This text never holds a value from the data. */
  readonly message: string;
  /** More detail, which only a terminal may show because it can hold values from the data. */
  readonly detail?: string;
}

export interface ReplayedQuery extends NamedQuery {
  readonly sides: Pair<ValidQuery>;
  /** The changes to the types that the query reads. Changes to a property that it names come first. */
  readonly changes: readonly Change[];
}

export interface Selection {
  readonly replayed: readonly ReplayedQuery[];
  readonly skipped: readonly SkippedQuery[];
}

/** A traversal also reads the nodes at its ends, which need no binding. */
function typesReadBy(uses: readonly Use[], { schemas }: Comparison): Set<string> {
  const types = uses.flatMap(({ role, type }) =>
    type.kind === "edge" && (role === "traversal" || role === "wildcard")
      ? [type, endNode(schemas.after, type, "from"), endNode(schemas.after, type, "to")]
      : type,
  );
  return new Set(types.map((type) => entityOf(type)));
}

function changesTouching(uses: readonly Use[], comparison: Comparison): Change[] {
  const types = typesReadBy(uses, comparison);
  const named = new Set(uses.map(({ type, property }) => entityOf(type, property?.name)));
  const own = comparison.changes.filter(({ difference }) =>
    types.has(entityOf(typeOf(difference))),
  );
  return [...new Set([...own.filter(({ entity }) => named.has(entity)), ...own])];
}

/** `touched` has each type that the migration touches, as an entity. */
export function selectQueries(
  { files, unread }: QuerySources,
  comparison: Comparison,
  touched: ReadonlySet<string>,
): Selection {
  const { release } = comparison.engine;
  const accepted = catalogOf(comparison.schemas.before);
  const replayed: ReplayedQuery[] = [];
  const skipped: SkippedQuery[] = [];
  const skipFile = (file: string): void => {
    const message = "The file cannot be read as queries.";
    skipped.push({ name: file, file, line: 1, column: 1, message });
  };
  const isTouched = (uses: readonly Use[]): boolean =>
    [...typesReadBy(uses, comparison)].some((entity) => touched.has(entity));

  function select(query: Query, source: Source): void {
    const place = { name: query.name.text, ...locate(source, query.name.start) };
    const skip = (message: string): void => void skipped.push({ ...place, message });
    const uses = proposedUses(query, comparison);
    const earlier = resolveNames(query, accepted, release);
    // A "*" may have selected an edge that is gone.
    if (!isTouched(uses ?? []) && !isTouched(earlier)) return;
    if (!query.read) return skip("The query is a mutation, and a rehearsal never runs mutations.");
    const after = uses && translated({ query, uses }, source, "after", comparison);
    if (!after) return skip("The query is not valid under the proposed schema.");
    const before = translated({ query, uses }, source, "before", comparison);
    if (!before) return skip("The query is not valid under the accepted schema.");
    replayed.push({
      ...place,
      sides: { before, after },
      changes: changesTouching(uses, comparison),
    });
  }

  for (const { file } of unread) skipFile(file);
  for (const { source, only } of files) {
    const { queries, fault } = parseQueries(source, release);
    if (fault) skipFile(source.name);
    for (const query of queries) if (only?.includes(query.name.text) ?? true) select(query, source);
  }
  return { replayed, skipped };
}
