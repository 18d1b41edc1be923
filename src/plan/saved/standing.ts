// Tells from a graph's schema which saved entries the graph has passed. Other changes may come before,
// between and after the entries, so only the changes that an entry was saved with count.
import type { Pair } from "../../diff/index.js";
import type { Schema } from "../../language/index.js";
import { stepFlags, type EntrySchemas, type SavedEntry } from "./entry.js";
import { factsOf, isExistence, subjectOf } from "./facts.js";
import { trace, type Version } from "./lineage.js";

/**
 * An entry is `undone` if a later change has reverted its change, so the schema cannot show whether the
 * graph has run the entry. An entry is `unclear` if the graph has only a part of its change.
 */
export type Standing = "pending" | "passed" | "undone" | "unclear";

type Facts = ReadonlySet<string>;

interface Signs {
  /** The graph lacks a change of the entry, and the proposed schema has that change. */
  readonly isAhead: boolean;
  /** The graph lacks something that the entry adds, and that a later entry was saved on top of. */
  readonly isAwaited: boolean;
  /** The graph has something that the entry adds. */
  readonly hasGained: boolean;
  /** The graph lacks something that the entry removes or replaces. */
  readonly hasLost: boolean;
  /** The graph lacks something that the entry only removes, which it may also never have had. */
  readonly hasRemoval: boolean;
  /** The graph still has something that the entry removes or replaces, or has it again. */
  readonly hasKept: boolean;
  /** The graph has yet to get something that the schema had before the entry. */
  readonly isOlder: boolean;
  /** Something that the entry changes has changed again since, in the graph and in the proposed schema. */
  readonly hasMovedOn: boolean;
}

const only = (some: Facts, others: Facts): string[] => [...some].filter((one) => !others.has(one));

/** `awaited` are the schemas that later entries start from, if the graph has those entries ahead. */
function signsOf(
  entry: EntrySchemas<Schema>,
  schemas: Pair<Schema>,
  awaited: readonly Schema[] = [],
): Signs {
  const known: Version[] = [];
  function factsIn(schema: Schema, mayBeOlder = true): Facts {
    const version = trace(schema, known, { mayBeOlder });
    known.unshift(version);
    return factsOf(version);
  }
  const before = factsIn(entry.before, false);
  const after = factsIn(entry.after, false);
  const now = factsIn(schemas.before);
  const proposed = factsIn(schemas.after);
  const starts = awaited.map((schema) => factsIn(schema));

  const lost = only(before, after);
  const gained = entry.earlier.reduce(
    (facts, schema) => {
      const own = only(new Set(facts), factsIn(schema));
      return own.length + lost.length > 0 ? own : facts;
    },
    only(after, before),
  );
  const lacking = gained.filter((fact) => !now.has(fact));
  const missing = lost.filter((fact) => !now.has(fact));
  const changed = new Set(gained.map(subjectOf));
  return {
    isAhead:
      lacking.some((fact) => proposed.has(fact)) ||
      lost.some((fact) => now.has(fact) && !proposed.has(fact)),
    isAwaited: lacking.some((fact) => isExistence(fact) && starts.some((one) => one.has(fact))),
    hasGained: lacking.length < gained.length,
    hasLost: missing.length > 0,
    hasRemoval: missing.some((fact) => !changed.has(subjectOf(fact))),
    hasKept: missing.length < lost.length,
    isOlder: only(before, now).some((fact) => after.has(fact) && proposed.has(fact)),
    hasMovedOn:
      missing.length > 0 &&
      only(now, before).some((fact) => changed.has(subjectOf(fact)) && proposed.has(fact)),
  };
}

/**
 * Decides an entry's standing. `lacks` means that the graph lacks what the entry removes: either the graph
 * has passed the entry, or it is too old to have had the removed item.
 */
function standingBy(signs: Signs, hasPassedLater: boolean): Standing | "lacks" {
  if (signs.hasGained) return signs.isAhead ? "unclear" : "passed";
  if (signs.isAhead || signs.isAwaited) return "pending";
  if (hasPassedLater && !signs.hasKept) return "passed";
  if (signs.hasRemoval) return "lacks";
  return signs.hasMovedOn && !signs.isOlder ? "passed" : "undone";
}

/** Gives the standing of each entry, for a graph that has the accepted schema. */
export function standingsOf(
  entries: readonly Omit<SavedEntry, "id" | "location">[],
  schemas: Pair<Schema>,
): Standing[] {
  const awaited: Schema[] = [];
  const found: { readonly standing: Standing | "lacks"; readonly signs: Signs }[] = [];
  for (const entry of entries.toReversed()) {
    // The graph may have had the entry and dropped its properties since. Only a fill is safe to run twice.
    const onlyFills = stepFlags(entry.options).every(([flag]) => flag === "--fill");
    const signs = signsOf(entry, schemas, onlyFills ? awaited : []);
    const hasPassedLater = found.some((one) => one.standing === "passed" && one.signs.hasGained);
    const standing = standingBy(signs, hasPassedLater);
    if (standing === "pending") awaited.push(entry.before);
    found.unshift({ standing, signs });
  }
  return found.map(({ standing, signs: { isOlder } }, index) => {
    if (standing !== "lacks") return standing;
    const followsPending = found.slice(0, index).some((one) => one.standing === "pending");
    if (followsPending !== isOlder) return "unclear";
    return isOlder ? "pending" : "passed";
  });
}

/** Whether the plan removes the last sign in the schema that the graph has run the entry. */
export function isRolledBack(
  entry: EntrySchemas<Schema>,
  { before, after }: Pair<Schema>,
): boolean {
  const inGraph = signsOf(entry, { before, after: entry.after });
  const proposed = signsOf(entry, { before: after, after: before });
  const hasIt = inGraph.hasGained || (inGraph.hasLost && !inGraph.isAhead);
  return hasIt && proposed.isAhead && !proposed.hasGained && !proposed.hasLost;
}
