// What every report says of the queries.
import { newlyBroken, type Change, type Plan, type QueryImpact } from "../plan/index.js";
import { clip, counted, formatCount, listed } from "../support/index.js";

const queries = (count: number): string => counted(count, "query", "queries");

/** Lists the effects on queries for the headline, which must show them whatever the verdict is. */
export function queryRisks(plans: readonly Plan[]): string[] {
  const total = (count: (impact: QueryImpact, plan: Plan) => number): number =>
    plans.reduce((sum, plan) => sum + (plan.queries ? count(plan.queries, plan) : 0), 0);
  const broken = total((impact) => newlyBroken(impact).length);
  const changed = total((impact, plan) => impact.changed.filter(isListedIn(plan)).length);
  const unchecked = total((impact) => impact.unchecked.length);
  const removed = total((impact) => impact.removed.length);
  return [
    removed > 0 && `removes ${counted(removed, "stored query", "stored queries")}`,
    broken > 0 && `breaks ${queries(broken)}`,
    changed > 0 && `alters ${queries(changed)}`,
    unchecked > 0 && `leaves ${counted(unchecked, "query file")} unchecked`,
  ].filter((risk) => typeof risk === "string");
}

export const describeQueriesRead = ({ checked, files }: QueryImpact): string =>
  `${formatCount(checked)} checked in ${counted(files, "file")}`;

export function describeQueriesOf({ queries: names }: Change): string {
  const sentence = (verb: string, some: readonly string[] = []): string | false =>
    some.length > 0 &&
    `${verb} ${queries(some.length)}: ${listed(
      some.map((name) => clip(name, 60)),
      "and",
      4,
    )}.`;
  return [sentence("Breaks", names?.breaks), sentence("Alters", names?.alters)]
    .filter(Boolean)
    .join(" ");
}

export interface QueryEntry {
  /** The query's name. An entry for a whole file has none. */
  readonly name?: string;
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  readonly message: string;
  readonly changes: readonly Change[];
}

export interface QueryGroup {
  readonly title: string;
  readonly level: "error" | "warning";
  readonly entries: readonly QueryEntry[];
  /** True if the plan does not cause these faults, and they do not stop it. */
  readonly isAside?: boolean;
}

export const placeOfQuery = ({ file, line, column }: QueryEntry): string =>
  [file, line, column].filter((part) => part !== undefined).join(":");

/** Groups the affected queries, worst first, and leaves out empty groups. */
export function queryGroups(impact: QueryImpact | undefined): QueryGroup[] {
  const { broken = [], changed = [], unchecked = [], removed = [] } = impact ?? {};
  const coded = broken.map((query) => ({ ...query, message: `${query.code}: ${query.message}` }));
  const groups: QueryGroup[] = [
    {
      title: "Queries that this plan breaks",
      level: "error",
      entries: coded.filter(({ changes }) => changes.length > 0),
    },
    {
      title: "Stored queries that the cluster loses",
      level: "warning",
      entries: removed.map((query) => ({
        ...query,
        message: "The graph no longer registers this query, so clients that call it will fail.",
        changes: [],
      })),
    },
    {
      title: "Query files that are not checked",
      level: "warning",
      entries: unchecked.map((file) => ({ ...file, changes: [] })),
    },
    { title: "Queries that behave differently", level: "warning", entries: changed },
    {
      title: "Queries that fail under both schemas",
      isAside: !impact?.blocksApply,
      level: "warning",
      entries: coded.filter(({ changes }) => changes.length === 0),
    },
  ];
  return groups.filter(({ entries }) => entries.length > 0);
}

/** A query that only the likely renames affect is not listed, since recording those renames updates it. */
const isListedIn =
  ({ explained }: Plan) =>
  ({ changes }: Pick<QueryEntry, "changes">): boolean =>
    changes.length === 0 || changes.some(({ id }) => !explained.has(id));

export const listedQueryGroups = (plan: Plan): QueryGroup[] =>
  queryGroups(plan.queries)
    .map((group) => ({ ...group, entries: group.entries.filter(isListedIn(plan)) }))
    .filter(({ entries }) => entries.length > 0);

/** Says why the queries fail the gate. */
export function describeQueryFailure({ queries: impact }: Plan): string {
  const { broken = [], unchecked = [] } = impact ?? {};
  const faults = [
    broken.length > 0 &&
      `${counted(broken.length, "query is", "queries are")} broken: ${listed(broken.map(({ name }) => clip(name, 60)))}.`,
    unchecked.length > 0 &&
      `These files could not be checked: ${listed(unchecked.map(({ file }) => file))}.`,
  ];
  return faults.filter(Boolean).join(" ") || "The gate checks queries, but no query was found.";
}

export function describeRemovedQueries({ queries: impact }: Plan): string {
  const names = (impact?.removed ?? []).map(({ name }) => clip(name, 60));
  return `The cluster loses ${counted(names.length, "stored query", "stored queries")}: ${listed(names)}.`;
}
