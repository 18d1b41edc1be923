import { acceptedProperty, membersOf, type ConstraintEdited } from "../../diff/index.js";
import { printConstraint } from "../../language/index.js";
import { clip, listed } from "../../support/index.js";
import { proposedText, valueGetter } from "../rows/members.js";
import type { Row } from "../rows/row.js";
import { Duplicates } from "../tables/duplicates.js";
import { TextList } from "../tables/text-list.js";
import { valueTest, whyUnenforceable } from "../values/constraints.js";
import { Misfit } from "../values/convert.js";
import { Commonest } from "./commonest.js";
import { count, emptyTally, labelOf, offenceProbe, type Probe } from "./probe.js";

const doubtOf = ({ types, slot }: Omit<ConstraintEdited, "kind">): string | undefined =>
  slot.added.map((constraint) => whyUnenforceable(constraint, types.after)).find(Boolean);

/** Counts the rows that break a new `@range` or `@check`. */
export function valueProbe({ types, slot }: ConstraintEdited): Probe {
  const [name = ""] = membersOf(slot);
  const property = types.after.properties.get(name);
  const get = valueGetter(acceptedProperty(types, name), property);
  const tests = property
    ? slot.added.map((constraint) => valueTest(constraint, property.type))
    : [];
  const doubt = doubtOf({ types, slot });
  const fails = (value: unknown): boolean =>
    doubt === undefined && !tests.every((test) => test(value));
  const rules = listed(
    slot.added.map((constraint) => clip(printConstraint(constraint), 60)),
    "or",
  );
  const probe = offenceProbe(
    types.before,
    [`breaks ${rules}`, `break ${rules}`],
    get,
    (value) => value instanceof Misfit || fails(value),
  );
  return { ...probe, finish: () => ({ ...probe.finish(), doubt }) };
}

/** A null exempts a row from a `@unique`, but a key needs a value. */
export function sharingProbe({ types, slot }: ConstraintEdited): Probe {
  const members = membersOf(slot);
  const isKey = slot.kind === "key";
  const tally = emptyTally();
  const labels = new TextList();
  const values = new Commonest();
  const textOf = proposedText(types, members);
  const duplicates = new Duplicates<string>(
    { set: (_, label) => labels.push(label), get: (index) => labels.at(index) },
    (label, text) => {
      count(tally, () => label);
      values.add(text);
    },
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
  return {
    type: types.before,
    phrase,
    watchers: [[types.before, see]],
    finish: () => ({ ...tally, commonest: values.top(), doubt: doubtOf({ types, slot }) }),
  };
}
