// Checks the rows of one type against the proposed schema.
import { keyOf, printConstraint, type Constraint, type TypeDef } from "../../language/index.js";
import { Column } from "../tables/column.js";
import { Duplicates } from "../tables/duplicates.js";
import { valueTest } from "../values/constraints.js";
import { Misfit } from "../values/convert.js";
import { brokenConstraint, duplicate, missingValue, wrongType } from "./faults.js";
import { membersText, propertiesOf, propertyIndex, type NewRow } from "./new-row.js";
import { Violations, type Flag } from "./violations.js";

export type RowCheck = (row: NewRow) => void;

const all =
  (checks: readonly RowCheck[]): RowCheck =>
  (row) => {
    for (const check of checks) check(row);
  };

function constraintsOf(type: TypeDef, ...kinds: Constraint["kind"][]): Constraint[] {
  const chosen = type.constraints.filter(({ kind }) => kinds.includes(kind));
  return [
    ...new Map(chosen.map((constraint) => [printConstraint(constraint), constraint])).values(),
  ];
}

function typesCheck(type: TypeDef, violations: Violations): RowCheck {
  const flags = propertiesOf(type).map((property) => ({
    missing: property.nullable ? undefined : violations.flagger(() => missingValue(type, property)),
    misfit: violations.flagger(() => wrongType(type, property)),
  }));
  return ({ values, line }) => {
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value === undefined) flags[index]?.missing?.(line);
      else if (value instanceof Misfit) flags[index]?.misfit(line, value.value);
    }
  };
}

/** Types, required values, ranges and patterns. `onDoubt` hears of a pattern that does not compile. */
export function valueChecks(
  type: TypeDef,
  violations: Violations,
  onDoubt: (constraint: Constraint) => void,
): RowCheck {
  const tests = constraintsOf(type, "range", "check").flatMap((constraint): RowCheck[] => {
    const position = propertyIndex(type, constraint.members[0] ?? "");
    const property = propertiesOf(type)[position];
    if (!property) return [];
    const test = valueTest(constraint, property.type);
    const flag = violations.flagger(() => brokenConstraint(type, constraint));
    return [
      ({ values, line }) => {
        const value = values[position];
        const answer = value === undefined || value instanceof Misfit || test(value);
        if (answer === false) flag(line, value);
        else if (answer === undefined) onDoubt(constraint);
      },
    ];
  });
  return all([typesCheck(type, violations), ...tests]);
}

function distinctCheck(textOf: (row: NewRow) => unknown, flag: Flag): RowCheck {
  const duplicates = new Duplicates<number>(new Column(), flag);
  return (row) => {
    const text = textOf(row);
    if (typeof text === "string") duplicates.add(text, row.line);
  };
}

/** Takes rows whose ids are settled. The ids of nodes are checked as they are entered. */
export function uniqueChecks(type: TypeDef, violations: Violations): RowCheck[] {
  const key = keyOf(type);
  const flagger = (what: readonly string[]): Flag =>
    violations.flagger(() => duplicate(type, what));
  return [
    ...constraintsOf(type, "unique")
      .filter(({ members }) => members.join() !== key.join())
      .map(({ members }) => distinctCheck(membersText(type, members), flagger(members))),
    ...(type.kind === "edge"
      ? [distinctCheck(({ id }) => id, flagger(key.length > 0 ? key : ["id"]))]
      : []),
  ];
}
