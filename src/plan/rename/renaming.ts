// One schema's renames: its new text, and what each name in a query becomes.
import { findRenames, type Suggestion } from "../../diff/index.js";
import { allTypes, compile, entityOf, hasErrors, type Schema } from "../../language/index.js";
import {
  applyEdits,
  groupBy,
  InputError,
  isError,
  SchemaError,
  toDiagnostics,
  type Diagnostic,
  type Edit,
  type Source,
} from "../../support/index.js";
import { compare, type Comparison } from "../changes/compare.js";
import type { Engine } from "../steps/predict.js";
import { acceptedNames, hintEdits, renameEdits } from "./in-schema.js";
import { familyOf, findEntity, type EntityName, type SchemaItem } from "./target.js";

export interface Rename extends SchemaItem {
  readonly from: string;
  readonly to: string;
  /** The graph has the new name already, so only queries can lag behind. */
  readonly isSpent?: boolean;
}

export interface Renaming {
  /** The schema in which the queries' names are looked up, and whose items the renames are. */
  readonly lookup: Schema;
  readonly result: Schema;
  readonly renames: readonly Rename[];
}

/** A graph's schemas, of which a rename needs only the proposed one. */
export interface RenameSubject {
  readonly proposed: Schema;
  readonly accepted: Source | undefined;
  readonly engine: Engine;
  /** The ids of the approved changes. A drop that is approved is not a rename. */
  readonly approved?: ReadonlySet<string>;
}

export const unchanged = ({ proposed }: RenameSubject): Renaming => ({
  lookup: proposed,
  result: proposed,
  renames: [],
});

const comparisonOf = (
  { accepted, engine }: RenameSubject,
  { source }: Schema,
): Comparison | undefined => accepted && compare(accepted, source, engine);

/** Applies the edits, and throws if they cause a fault that the schema did not have. */
function edited(subject: RenameSubject, edits: readonly Edit[]): Schema {
  const { proposed, engine } = subject;
  const source = { ...proposed.source, text: applyEdits(proposed.source.text, edits) };
  const result = compile(source, engine.release, proposed.cache);
  const faultsOf = (schema: Schema): Diagnostic[] => {
    const findings = (hasErrors(schema) ? schema : (comparisonOf(subject, schema) ?? schema))
      .findings;
    return toDiagnostics(
      schema.source,
      findings.filter(({ level, code }) => level !== "suspect" || code === "ignored-hint"),
    );
  };
  const refuse = ({ line, message }: Diagnostic): never => {
    throw new InputError(
      `Nothing is renamed, since line ${line} of ${source.name} would be wrong: ${message}`,
    );
  };
  const known = groupBy(faultsOf(proposed), ({ code }) => code);
  try {
    for (const fault of faultsOf(result)) if (!known.get(fault.code)?.pop()) refuse(fault);
  } catch (thrown) {
    const fault = thrown instanceof SchemaError && thrown.diagnostics.find(isError);
    if (fault) refuse(fault);
    throw thrown;
  }
  return result;
}

function hintedIn(subject: RenameSubject, schema: Schema): Rename[] {
  const accepted = acceptedNames(comparisonOf(subject, schema)?.matching);
  return allTypes(schema).flatMap((type) =>
    [undefined, ...type.properties.values()].flatMap((property) => {
      const { name, annotations } = property ?? type;
      const from = annotations.hint?.name ?? name;
      const isTaken = (property ? type.properties : schema.types[type.kind]).has(from);
      return isTaken
        ? []
        : { type, property, from, to: name, isSpent: accepted({ type, property }) === name };
    }),
  );
}

/** Finds the renames of the hints that the schema already has. */
export const followHints = (subject: RenameSubject): Renaming => ({
  ...unchanged(subject),
  renames: hintedIn(subject, subject.proposed),
});

/** Writes hints, and returns only the renames of those hints. */
function withHints(subject: RenameSubject, edits: readonly Edit[]): Renaming {
  const keyOfRename = ({ type, property, from }: Rename): string =>
    `${entityOf(type, property?.name)} ${from}`;
  const result = edited(subject, edits);
  const earlier = new Set(hintedIn(subject, subject.proposed).map(keyOfRename));
  const renames = hintedIn(subject, result).filter((one) => !earlier.has(keyOfRename(one)));
  return { lookup: result, result, renames };
}

export type SuggestionName = Pick<Suggestion, "entity" | "renameFrom">;

/** Without `chosen`, writes every sure suggestion, and follows the earlier hints too. */
export function writeSuggested(subject: RenameSubject, chosen?: SuggestionName): Renaming {
  const comparison = comparisonOf(subject, subject.proposed);
  if (!comparison) return followHints(subject);
  const { suggestions, guesses, candidates } = findRenames(comparison.schemas, comparison.matching);
  const dropped = new Set(
    comparison.changes.flatMap(({ id, entity }) => (subject.approved?.has(id) ? entity : [])),
  );
  if (!chosen)
    return followHints({
      ...subject,
      proposed: edited(
        subject,
        suggestions.flatMap(({ droppedEntity, edit }) => (dropped.has(droppedEntity) ? [] : edit)),
      ),
    });
  const found = [...candidates, ...guesses].find(
    ({ entity, renameFrom }) => entity === chosen.entity && renameFrom === chosen.renameFrom,
  );
  if (!found)
    throw new InputError(
      `${subject.proposed.source.name} was edited since it was read, so it is left as it is.`,
    );
  return withHints(subject, [found.edit]);
}

const isInterface = ({ type, property }: SchemaItem): boolean =>
  type.kind === "interface" && !property;

const interfaceNotRenamed = (from: string, to: string, { source }: Schema): InputError =>
  new InputError(
    `Nothing is renamed, because the engine cannot rename an interface. It would see ${from} dropped and ${to} added, and refuses that in place. No row or query holds an interface's name, so keeping ${from} costs nothing. To use ${to} anyway, write that name in ${source.name} yourself, with no hint, and rebuild the graph with "schema migrate --to".`,
  );

/** The declaration has its new name already, so only the hint and the queries are left. */
function finishRename(
  subject: RenameSubject,
  old: EntityName,
  item: SchemaItem,
): Renaming | undefined {
  const { proposed, accepted, engine } = subject;
  const from = old.property ?? old.type;
  const family = familyOf(proposed, item);
  if ((item.property ?? item.type).annotations.hint?.name === from) {
    const members = new Set(family.map(({ type, property }) => property ?? type));
    const { renames } = followHints(subject);
    return {
      ...unchanged(subject),
      renames: renames.filter(({ type, property }) => members.has(property ?? type)),
    };
  }
  const deployed = {
    ...old,
    type: item.property
      ? (acceptedNames(comparisonOf(subject, proposed)?.matching)({ type: item.type }) ?? old.type)
      : old.type,
  };
  if (!accepted || !findEntity(compile(accepted, engine.release), deployed)) return undefined;
  if (isInterface(item)) throw interfaceNotRenamed(from, item.type.name, proposed);
  return withHints(
    subject,
    family.flatMap((member) => hintEdits(member, from, proposed.source.text)),
  );
}

/** Returns undefined if the schema has no such type or property to rename. */
export function renameEntity(
  subject: RenameSubject,
  old: EntityName,
  now: EntityName,
): Renaming | undefined {
  const { proposed } = subject;
  const item = findEntity(proposed, old);
  if (!item) {
    const renamed = findEntity(proposed, now);
    return renamed && finishRename(subject, old, renamed);
  }
  const to = now.property ?? now.type;
  const family = familyOf(proposed, item);
  const holder = family.find(({ type, property }) =>
    (property ? type.properties : proposed.types[type.kind]).has(to),
  );
  if (holder)
    throw new InputError(
      `Nothing is renamed, since ${proposed.source.name} already has ${holder.property ? `${holder.type.name}.` : ""}${to}.`,
    );
  const accepted = acceptedNames(comparisonOf(subject, proposed)?.matching);
  // An interface that is not deployed yet needs no hint.
  if (isInterface(item) && accepted(item) !== null)
    throw interfaceNotRenamed(old.type, to, proposed);
  return {
    lookup: proposed,
    result: edited(subject, renameEdits(proposed, family, to, accepted)),
    renames: family.map((member) => ({ ...member, from: old.property ?? old.type, to })),
  };
}
