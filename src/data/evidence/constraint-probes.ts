import {
  acceptedProperty,
  membersOf,
  type ConstraintEdited,
  type TypePair,
} from "../../diff/index.js";
import { printConstraint } from "../../language/index.js";
import { clip, listed } from "../../support/index.js";
import { proposedText, valueGetter } from "../rows/members.js";
import type { Row } from "../rows/row.js";
import { Duplicates } from "../tables/duplicates.js";
import { TextList } from "../tables/text-list.js";
import { valueTest } from "../values/constraints.js";
import { Misfit } from "../values/convert.js";
import { count, emptyTally, labelOf, rowProbe, type Probe } from "./probe.js";

/** For a `@range` or a `@check`. */
export function valueProbe({ types, slot }: ConstraintEdited): Probe {
  const [name = ""] = membersOf(slot);
  const property = types.after.properties.get(name);
  const get = valueGetter(acceptedProperty(types, name), property);
  const tests = property
    ? slot.added.map((constraint) => valueTest(constraint, property.type))
    : [];
  let doubt: string | undefined;
  const fails = (value: unknown): boolean => {
    for (const test of tests) {
      const answer = test(value);
      if (answer === false) return true;
      if (answer === undefined) doubt = "The engine cannot compile the pattern";
    }
    return false;
  };
  const rules = listed(
    slot.added.map((constraint) => clip(printConstraint(constraint), 60)),
    "or",
  );
  const probe = rowProbe(types.before, [`breaks ${rules}`, `break ${rules}`], (row) => {
    const value = get(row);
    return value !== undefined && (value instanceof Misfit || fails(value));
  });
  return { ...probe, finish: () => ({ ...probe.finish(), doubt }) };
}

/** A null exempts a row from a `@unique`, but a key needs a value. */
export function sharingProbe(types: TypePair, members: readonly string[], isKey: boolean): Probe {
  const tally = emptyTally();
  const labels = new TextList();
  const textOf = proposedText(types, members);
  const duplicates = new Duplicates<string>(
    { set: (_, label) => labels.push(label), get: (index) => labels.at(index) },
    (label) => count(tally, () => label),
  );
  const see = (row: Row): void => {
    const text = textOf(row);
    if (typeof text === "string") duplicates.add(text, labelOf(row));
    else if (text !== undefined || isKey) count(tally, () => labelOf(row));
  };
  const what = `${listed(members)} with another row`;
  const phrase = isKey
    ? ([`lacks or shares its ${what}`, `lack or share their ${what}`] as const)
    : ([`shares its ${what}`, `share their ${what}`] as const);
  return { type: types.before, phrase, watchers: [[types.before, see]], finish: () => tally };
}
