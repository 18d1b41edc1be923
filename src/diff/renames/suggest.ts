// Finds a drop and an add that look like one rename. These are only suggestions: ../match does the matching.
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
import { replacedInPlace } from "./in-place.js";
import { wordsOf } from "./name-similarity.js";
import { bestPairs, scorePairs, type Judge, type Scored } from "./pairing.js";
import { propertyJudge, type Reword } from "./property-judge.js";
import { edgeJudge, nodeJudge } from "./type-judges.js";

export interface Suggestion {
  /** The added type or property, which should get the hint. */
  readonly entity: string;
  readonly renameFrom: string;
  /** The dropped type or property. */
  readonly droppedEntity: string;
  /** How likely the rename is, from 0 to 1. */
  readonly score: number;
  /** The complete line of the declaration, with the hint inserted. */
  readonly declaration: string;
  readonly location: Location;
  readonly edit: Edit;
  /** The offset of the declaration. */
  readonly start: number;
}

export interface Renames {
  readonly suggestions: readonly Suggestion[];
  /**
   * Property renames whose only evidence is the same position and type. No command writes these unless
   * asked.
   */
  readonly guesses: readonly Suggestion[];
  /** The suggestions and their less likely alternatives, best first. */
  readonly candidates: readonly Suggestion[];
}

/** Applies the renames of types to other names, so `prior_companies` becomes `prior_organizations`. */
function rewording(renames: readonly Pair<TypeDef>[]): Reword {
  const pairs = renames.map(
    ({ before, after }) => [wordsOf(before.name), wordsOf(after.name)] as const,
  );
  const replacements = new Map(
    pairs.flatMap(([old, now]) => (old.length === 1 ? [[old[0], now] as const] : [])),
  );
  return (name) => wordsOf(name).flatMap((word) => replacements.get(word) ?? word);
}

const LINE_REACH = 400;

/** The line with the edit applied. A very long line is cut to the part around the edit. */
function editedLine(text: string, { start, text: inserted }: Edit): string {
  const head = text.slice(Math.max(0, start - LINE_REACH), start).replace(/^[^]*[\r\n]/, "");
  const tail = text.slice(start, start + LINE_REACH).replace(/[\r\n][^]*/, "");
  return (head + inserted + tail).trim();
}

/** Finds renames that are being reverted: a dropped item's hint in the accepted schema names an added item. */
function waysBack<T extends TypeDef | Property>(
  dropped: readonly T[],
  added: readonly T[],
): Scored<T>[] {
  const byName = new Map(added.map((item) => [item.name, item]));
  return dropped.flatMap((before) => {
    const after = byName.get(before.annotations.hint?.name ?? "");
    return after ? { before, after, score: Infinity } : [];
  });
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
  const edit = insert(isType ? after.headerEnd : after.typeEnd, ` ${hint}`);
  return {
    entity: entity(after),
    renameFrom: before.name,
    droppedEntity: entity(before),
    score: Math.min(1, score),
    declaration: editedLine(source.text, edit),
    location: locate(source, edit.start),
    edit,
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
    const recorded = waysBack(dropped, added);
    const isRecorded = ({ before, after }: Pair<T>): boolean =>
      before.annotations.hint?.name === after.name;
    const scored = [
      ...recorded,
      ...scorePairs(dropped, added, judge()).filter((pair) => !isRecorded(pair)),
    ];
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

  const guesses: Suggestion[] = [];
  for (const pair of TYPE_KINDS.flatMap((kind) => [...matching[kind].pairs.values()])) {
    const { dropped, added } = pair.properties;
    const likely = weigh(dropped, added, () => propertyJudge(pair, reword), pair.after);
    for (const replaced of replacedInPlace(pair, likely))
      guesses.push(toSuggestion({ ...replaced, score: 0.4 }, pair.after, schemas.after));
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
  return {
    suggestions: suggestions.sort((a, b) => a.edit.start - b.edit.start),
    guesses,
    candidates,
  };
}
