// Tells from a graph's schema which saved entries the graph has passed. Other changes may come before,
// between and after the entries, so only the changes that an entry was saved with count.
import type { Pair } from "../../diff/index.js";
import type { Schema } from "../../language/index.js";
import type { EntrySchemas } from "./entry.js";
import { factsOf, subjectOf } from "./facts.js";
import { trace, type Version } from "./lineage.js";

/**
 * An entry is `undone` if neither the graph nor the proposed schema has its changes. The graph may then
 * have had the entry or not. It is `unclear` if the graph has only a part of them.
 */
export type Standing = "pending" | "passed" | "undone" | "unclear";

type Facts = ReadonlySet<string>;

interface Signs {
  /** The graph lacks a change of the entry, and is on its way to that change. */
  readonly isAhead: boolean;
  /** The graph has something that the entry adds. */
  readonly hasGained: boolean;
  /** The graph lacks something that the entry removes, which it may also never have had. */
  readonly hasLost: boolean;
  /** What the graph lacks is not just replaced by the entry, as a type is. An older graph could have a third type. */
  readonly hasRemoval: boolean;
  /** The graph has yet to get something that the schema had before the entry. */
  readonly isOlder: boolean;
  /** The graph has a change that the entry does not know. */
  readonly isNewer: boolean;
}

const only = (some: Facts, others: Facts): string[] => [...some].filter((one) => !others.has(one));

/** `goals` are the schemas that the graph is on its way to, and the proposed schema comes first. */
function signsOf(entry: EntrySchemas<Schema>, graph: Schema, goals: readonly Schema[]): Signs {
  const known: Version[] = [];
  function factsIn(schema: Schema, mayBeOlder: boolean): Facts {
    const version = trace(schema, known, { mayBeOlder });
    known.unshift(version);
    return factsOf(version);
  }
  const before = factsIn(entry.before, false);
  const after = factsIn(entry.after, false);
  const now = factsIn(graph, true);
  const later = goals.map((goal) => factsIn(goal, true));
  const [proposed = now] = later;

  const lost = only(before, after);
  const gained = entry.earlier.reduce(
    (facts, schema) => {
      const own = only(new Set(facts), factsIn(schema, true));
      return own.length + lost.length > 0 ? own : facts;
    },
    only(after, before),
  );
  const kept = [...before].filter((fact) => after.has(fact));
  const missing = lost.filter((fact) => !now.has(fact));
  const replacing = new Set(gained.map(subjectOf));
  return {
    isAhead: later.some(
      (goal) =>
        gained.some((fact) => !now.has(fact) && goal.has(fact)) ||
        lost.some((fact) => now.has(fact) && !goal.has(fact)),
    ),
    hasGained: gained.some((fact) => now.has(fact)),
    hasLost: missing.length > 0,
    hasRemoval: missing.some((fact) => !replacing.has(subjectOf(fact))),
    isOlder: kept.some((fact) => !now.has(fact) && proposed.has(fact)),
    isNewer:
      kept.some((fact) => !now.has(fact) && !proposed.has(fact)) ||
      [...now].some((fact) => !before.has(fact) && !after.has(fact) && proposed.has(fact)),
  };
}

/** A graph that `lacks` what the entry removes has either passed the entry, or is too old to have had that. */
function standingBy(signs: Signs, hasPassedLater: boolean): Standing | "lacks" {
  if (signs.hasGained) return signs.isAhead ? "unclear" : "passed";
  if (signs.isAhead) return "pending";
  if (hasPassedLater) return "passed";
  if (signs.hasRemoval) return "lacks";
  return signs.isNewer && !signs.isOlder ? "passed" : "undone";
}

/** Gives the standing of each entry, for a graph that has the accepted schema. */
export function standingsOf(
  entries: readonly EntrySchemas<Schema>[],
  { before: graph, after: proposed }: Pair<Schema>,
): Standing[] {
  const goals = [proposed];
  const found: { readonly standing: Standing | "lacks"; readonly signs: Signs }[] = [];
  for (const entry of entries.toReversed()) {
    const signs = signsOf(entry, graph, goals);
    const hasPassedLater = found.some(
      (later) => later.standing === "passed" && later.signs.hasGained,
    );
    const standing = standingBy(signs, hasPassedLater);
    // A change that is undone later still counts if a pending entry was saved on top of it.
    if (standing === "pending") goals.push(entry.before);
    found.unshift({ standing, signs });
  }
  return found.map(({ standing, signs: { isOlder } }, index) => {
    if (standing !== "lacks") return standing;
    const followsPending = found.slice(0, index).some((one) => one.standing === "pending");
    if (followsPending !== isOlder) return "unclear";
    return isOlder ? "pending" : "passed";
  });
}

/** Whether the graph has the entry's changes, and the proposed schema takes them all back. */
export function isRolledBack(entry: EntrySchemas<Schema>, schemas: Pair<Schema>): boolean {
  const inGraph = signsOf(entry, schemas.before, [entry.after]);
  const proposed = signsOf(entry, schemas.after, [schemas.before]);
  const hasIt = (inGraph.hasGained || inGraph.hasLost) && !inGraph.isAhead;
  return hasIt && proposed.isAhead && !proposed.hasGained && !proposed.hasLost;
}
