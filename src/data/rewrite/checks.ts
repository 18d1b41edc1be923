// Checks the rows of one type against the proposed schema.
import type { Release } from "../../engine/index.js";
import {
  keyOf,
  printConstraint,
  type Constraint,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { Column } from "../tables/column.js";
import { Duplicates } from "../tables/duplicates.js";
import { valueTest, whyUnenforceable } from "../values/constraints.js";
import { Misfit } from "../values/convert.js";
import { isFinerThanStored } from "../values/dates.js";
import {
  blankText,
  brokenConstraint,
  duplicate,
  duplicateKeyed,
  finerTime,
  missingValue,
  unenforceable,
  wrongType,
} from "./faults.js";
import { AWAITED, membersText, propertiesOf, propertyIndex, type NewRow } from "./new-row.js";
import { hasText } from "./vectors.js";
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

/** Checks required values and types, for the properties that `isChecked` selects. */
export function typesCheck(
  type: TypeDef,
  violations: Violations,
  isChecked: (property: Property) => boolean,
  describeMissing = missingValue,
): RowCheck {
  const flags = propertiesOf(type).map((property) =>
    isChecked(property)
      ? {
          missing: property.nullable
            ? undefined
            : violations.flagger(() => describeMissing(type, property)),
          misfit: violations.flagger(() => wrongType(type, property)),
        }
      : undefined,
  );
  return ({ values, line }) => {
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value === undefined) flags[index]?.missing?.(line);
      else if (value instanceof Misfit) flags[index]?.misfit(line, value.value);
    }
  };
}

function constraintCheck(
  type: TypeDef,
  constraint: Constraint,
  violations: Violations,
): RowCheck[] {
  const cause = whyUnenforceable(constraint, type);
  if (cause) {
    const flag = violations.flagger(() => unenforceable(type, constraint, cause));
    return [({ line }) => flag(line)];
  }
  const index = propertyIndex(type, constraint.members[0] ?? "");
  const property = propertiesOf(type)[index];
  if (!property) return [];
  const test = valueTest(constraint, property.type);
  const flag = violations.flagger(() => brokenConstraint(type, constraint));
  return [
    ({ values, line }) => {
      const value = values[index];
      if (value !== undefined && !(value instanceof Misfit) && !test(value)) flag(line, value);
    },
  ];
}

function timeChecks(type: TypeDef, violations: Violations): RowCheck[] {
  return propertiesOf(type).flatMap((property, index): RowCheck[] => {
    if (property.type.scalar !== "DateTime") return [];
    const flag = violations.flagger(() => finerTime(type, property));
    return [
      ({ values, line }) => {
        const value = values[index];
        if (Array.isArray(value) ? value.some(isFinerThanStored) : isFinerThanStored(value))
          flag(line, value);
      },
    ];
  });
}

/** Flags a required vector whose source text is blank. An optional vector just stays empty. */
function embeddedTextChecks(type: TypeDef, { name }: Release, violations: Violations): RowCheck[] {
  return propertiesOf(type).flatMap((property, index): RowCheck[] => {
    const source = property.annotations.embed?.source;
    if (source === undefined || property.nullable) return [];
    const textIndex = propertyIndex(type, source);
    const flag = violations.flagger(() => blankText(type, property, name));
    return [
      ({ values, line }) => {
        if (values[index] === AWAITED && !hasText(values[textIndex])) flag(line);
      },
    ];
  });
}

/** Checks types, required values, ranges and patterns. */
export function valueChecks(type: TypeDef, release: Release, violations: Violations): RowCheck {
  return all([
    typesCheck(type, violations, () => true),
    ...constraintsOf(type, "range", "check").flatMap((constraint) =>
      constraintCheck(type, constraint, violations),
    ),
    ...(release.refusesFinerTimes ? timeChecks(type, violations) : []),
    ...(release.embedsBlankText ? [] : embeddedTextChecks(type, release, violations)),
  ]);
}

function uniqueCheck(type: TypeDef, constraint: Constraint, violations: Violations): RowCheck {
  const textOf = membersText(type, constraint.members);
  const cause = whyUnenforceable(constraint, type);
  if (!cause)
    return distinctCheck(
      textOf,
      violations.flagger(() => duplicate(type, constraint.members)),
    );
  const flag = violations.flagger(() => unenforceable(type, constraint, cause));
  return (row) => {
    if (textOf(row) !== undefined) flag(row.line);
  };
}

function distinctCheck(textOf: (row: NewRow) => unknown, flag: Flag): RowCheck {
  const duplicates = new Duplicates<number>(new Column(), flag);
  return (row) => {
    const text = textOf(row);
    if (typeof text === "string") duplicates.add(text, row.line);
  };
}

/** Checks uniqueness in rows that have their final ids. `NodeIds` checks the ids of nodes as they are added. */
export function uniqueChecks(type: TypeDef, violations: Violations): RowCheck[] {
  const key = keyOf(type);

  return [
    ...constraintsOf(type, "unique")
      .filter(({ members }) => members.join() !== key.join())
      .map((constraint) => uniqueCheck(type, constraint, violations)),
    ...(type.kind === "edge"
      ? [
          distinctCheck(
            ({ id }) => id,
            violations.flagger(() => duplicateKeyed(type)),
          ),
        ]
      : []),
  ];
}
