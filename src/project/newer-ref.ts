// Warns about changes that the ref has gained since the merge base, which a plan against that base omits.
import type { Release } from "../engine/index.js";
import { textIn } from "../io/index.js";
import { entityName } from "../language/index.js";
import {
  compare,
  discardsData,
  newlyBroken,
  type Change,
  type Comparison,
  type Plan,
} from "../plan/index.js";
import {
  clip,
  fileWarning,
  listed,
  SchemaError,
  type Diagnostic,
  type Source,
} from "../support/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import type { Settings } from "./settings/settings.js";

export const REF_MOVED_ON = "ref-moved-on";

/** Returns the changes between two schemas, or undefined if they cannot be compared. */
export function changesBetween(
  before: Source,
  after: Source,
  release: Release,
): readonly Change[] | undefined {
  try {
    return compare(before, after, { release }).changes;
  } catch (thrown) {
    if (thrown instanceof SchemaError) return undefined;
    throw thrown;
  }
}

function costOfDeploying(changes: readonly Change[] | undefined, shown: readonly Change[]): string {
  if (!changes) return "This file cannot be compared with that newer schema.";
  const known = new Set(shown.map(({ id }) => id));
  const hidden = changes.filter(({ id }) => !known.has(id));
  const names = (some: readonly Change[]): string =>
    listed([...new Set(some.map(({ entity }) => clip(entityName(entity), 100)))]);
  const drops = names(hidden.filter(discardsData));
  const others = names(hidden.filter((change) => !discardsData(change)));
  const costs = [drops && `drop ${drops}`, others && `change ${others}`].filter(Boolean);
  return costs.length > 0
    ? `Deploying this file over that newer schema would also ${costs.join(", and ")}.`
    : "Deploying this file over that newer schema would drop nothing more.";
}

export function newerRefWarnings({ newer }: GraphInput, comparison: Comparison): Diagnostic[] {
  const { schemas, engine, changes } = comparison;
  if (!newer || newer.source.text === schemas.before.source.text) return [];
  if (changesBetween(schemas.before.source, newer.source, engine.release)?.length === 0) return [];
  const cost = costOfDeploying(
    changesBetween(newer.source, schemas.after.source, engine.release),
    changes,
  );
  const message = `The schema in ${newer.ref} has changed since the merge base, and this plan starts from the merge base. ${cost} Merge ${newer.ref} first.`;
  return [fileWarning(REF_MOVED_ON, schemas.after.source.name, message)];
}

/**
 * Warns about broken queries in files that the merge changes, because `schema rename` cannot fix a query
 * that only the other branch has.
 */
export function newerQueryWarnings({ queries }: Plan, { branch, tree }: Settings): Diagnostic[] {
  if (!branch) return [];
  const message = `This file is checked as it would be after a merge with ${branch.ref}. Your branch has a different version, or lacks the file. Merge ${branch.ref} first, and then fix the file's queries.`;
  return [...new Set(newlyBroken(queries).map(({ file }) => file))]
    .filter((file) => textIn(branch.tree, file) !== textIn(tree, file))
    .map((file) => fileWarning(REF_MOVED_ON, file, message));
}
