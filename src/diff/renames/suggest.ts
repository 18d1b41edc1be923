// Finds the drops and adds that look like one rename. It only ever suggests: see src/match.
import {
  entityOf,
  printHint,
  TYPE_KINDS,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { insert, locate, type Edit, type Location } from "../../support/index.js";
import { proposedTypeName, type Matching } from "../match/match.js";
import type { Pair } from "../match/names.js";
import { wordsOf } from "./name-similarity.js";
import { bestPairs, scorePairs, type Judge, type Scored } from "./pairing.js";
import { propertyJudge, type Reword } from "./property-judge.js";
import { edgeJudge, nodeJudge } from "./type-judges.js";

export interface Suggestion {
  /** What is added, and should carry the hint. */
  readonly entity: string;
  readonly renameFrom: string;
  /** What is dropped. */
  readonly droppedEntity: string;
  /** From 0 to 1. */
  readonly score: number;
  /** The start of the declaration, with the hint written in. */
  readonly declaration: string;
  readonly location: Location;
  readonly edit: Edit;
  /** The offset of the declaration. */
  readonly start: number;
}

export interface Renames {
  readonly suggestions: readonly Suggestion[];
  /** The suggestions and their less likely rivals, best first. */
  readonly candidates: readonly Suggestion[];
}

/** Carries renames of types into other names: `prior_companies` to `prior_organizations`. */
function rewording(renames: readonly Pair<TypeDef>[]): Reword {
  const pairs = renames.map(
    ({ before, after }) => [wordsOf(before.name), wordsOf(after.name)] as const,
  );
  const replacements = new Map(
    pairs.flatMap(([old, now]) => (old.length === 1 ? [[old[0], now] as const] : [])),
  );
  return (name) => wordsOf(name).flatMap((word) => replacements.get(word) ?? word);
}

function toSuggestion(
  { before, after, score }: Scored<TypeDef | Property>,
  owner: TypeDef | undefined,
  { source }: Schema,
): Suggestion {
  const hint = printHint(before.name);
  const isType = "headerEnd" in after;
  const entity = (item: TypeDef | Property): string =>
    "headerEnd" in item ? entityOf(item) : owner ? entityOf(owner, item.name) : item.name;
  const head = source.text.slice(after.start, isType ? after.headerEnd : after.typeEnd);
  const shortHead = isType ? `${after.kind} ${after.name} …` : `${after.name}: …`;
  return {
    entity: entity(after),
    renameFrom: before.name,
    droppedEntity: entity(before),
    score: Math.min(1, score),
    declaration: `${head.length + hint.length > 72 || /[\n\r]/.test(head) ? shortHead : head.replace(/\s+/g, " ")} ${hint}`,
    location: locate(source, after.start),
    edit: insert(isType ? after.headerEnd : after.typeEnd, ` ${hint}`),
    start: after.start,
  };
}

function unmatched({ before, after }: Pair<TypeDef>): Pair<Property[]> {
  const only = (own: TypeDef, other: TypeDef): Property[] =>
    [...own.properties.values()].filter(({ name }) => !other.properties.has(name));
  return { before: only(before, after), after: only(after, before) };
}

export function findRenames(schemas: Pair<Schema>, matching: Matching): Renames {
  const suggestions: Suggestion[] = [];
  const candidates: Suggestion[] = [];

  function weigh<T extends TypeDef | Property>(
    dropped: readonly T[],
    added: readonly T[],
    judge: () => Judge<T>,
    owner?: TypeDef,
  ): Pair<T>[] {
    if (dropped.length === 0 || added.length === 0) return [];
    const scored = scorePairs(dropped, added, judge());
    const best = new Set(bestPairs(scored));
    for (const pair of scored) {
      const suggestion = toSuggestion(pair, owner, schemas.after);
      candidates.push(suggestion);
      // An inherited property's hint is written, and suggested, in its interface.
      const isInherited = "inheritedFrom" in pair.after && pair.after.inheritedFrom !== undefined;
      if (best.has(pair) && !isInherited) suggestions.push(suggestion);
    }
    return [...best];
  }

  const nodes = weigh(matching.node.dropped, matching.node.added, () =>
    nodeJudge(schemas, matching),
  );
  const hinted = [...matching.node.pairs.values()].filter(
    ({ before, after }) => before.name !== after.name,
  );
  const reword = rewording([...hinted, ...nodes]);
  const likelyNames = new Map(nodes.map(({ before, after }) => [before.name, after.name]));
  const nodeName = (name: string): string =>
    likelyNames.get(name) ?? proposedTypeName(matching, "node", name);
  const edges = weigh(matching.edge.dropped, matching.edge.added, () =>
    edgeJudge(matching, nodeName, reword),
  );

  for (const pair of TYPE_KINDS.flatMap((kind) => [...matching[kind].pairs.values()])) {
    weigh(
      pair.properties.dropped,
      pair.properties.added,
      () => propertyJudge(pair, reword),
      pair.after,
    );
  }
  for (const pair of [...nodes, ...edges]) {
    const { before, after } = unmatched(pair);
    weigh(
      before,
      after.filter(({ annotations }) => !annotations.hint),
      () => propertyJudge(pair, reword),
      pair.after,
    );
  }
  return { suggestions: suggestions.sort((a, b) => a.edit.start - b.edit.start), candidates };
}
