// Writes a starter transform for the types whose rows need one. Until it is edited, it changes no row.
import { membersOf, propertyNameOf, typeOf } from "../diff/index.js";
import type { TypeDef } from "../language/index.js";
import {
  needsRowsChanged,
  possibleMoves,
  rewriteArguments,
  type Change,
  type Plan,
} from "../plan/index.js";
import { groupBy, wrap } from "../support/index.js";

const comment = (text: string, indent: string): string[] =>
  wrap(text.replace(/[\u2028\u2029]/g, " "), 92).map((line) => `${indent}// ${line}`);

const testFor = ({ kind, name }: TypeDef): string =>
  `row.${kind === "node" ? "type" : "edge"} === "${name}"`;

function example({ difference }: Change): string[] {
  if (difference.kind === "endpoints") return ["row.from = …; row.to = …;"];
  if (difference.kind === "property-dropped")
    return [`The dropped value is in original.data.${difference.property.name}.`];
  const names =
    difference.kind === "constraint"
      ? membersOf(difference.slot)
      : [propertyNameOf(difference) ?? "@"];
  return names.filter((name) => !name.startsWith("@")).map((name) => `row.data.${name} = …;`);
}

function shapeOf(type: TypeDef): string {
  const data = [...type.properties.values()]
    .map(({ name, nullable }) => `${name}${nullable ? "?" : ""}`)
    .join(", ");
  const { from, to } = type.endpoints ?? {};
  return from && to
    ? `{ edge: "${type.name}", from: ${from.text} id, to: ${to.text} id, data: { ${data} } }`
    : `{ type: "${type.name}", data: { ${data} } }`;
}

/** The template's text. Undefined if no row needs a transform and no dropped data could move elsewhere. */
export function transformTemplate(plan: Plan): string | undefined {
  const moves = possibleMoves(plan);
  const needed = [...rewriteArguments(plan).transformed, ...moves];
  // Only the rows can show whether the other changes need a transform, and the user has asked for one.
  const changes = needed.length > 0 ? needed : plan.changes.filter(needsRowsChanged);
  if (changes.length === 0) return undefined;
  const branches = (isDropped: boolean): string[] => {
    const own = changes.filter(
      ({ difference }) => (difference.kind === "type-dropped") === isDropped,
    );
    return [...groupBy(own, ({ difference }) => typeOf(difference))].flatMap(([type, group]) => [
      `  if (${testFor(type)}) {`,
      ...group
        .flatMap((change) => [change.message, ...example(change)])
        .flatMap((line) => comment(line, "    ")),
      "  }",
    ]);
  };
  const added = (moves.length > 0 ? plan.changes : []).flatMap(({ difference }) => {
    if (typeOf(difference).kind === "interface") return [];
    if (difference.kind === "property-added")
      return `${difference.types.after.name}.${difference.property.name}`;
    return difference.kind === "type-added" ? shapeOf(difference.type) : [];
  });
  const dropped = branches(true);
  const lines = [
    "// `row` has the proposed names and types, and `original` is the row as it was exported.",
    "// Return the row to keep it, or null to delete it. To add rows, return a list: this row first,",
    "// then the new rows. Ids are still the old ids here.",
    ...(added.length > 0
      ? [
          "// You can put values in these new types and properties:",
          ...added.flatMap((line) => comment(`- ${line}`, "")),
        ]
      : []),
    "export default function (row, original) {",
    ...branches(false),
    "  return row;",
    "}",
    ...(dropped.length > 0
      ? [
          "",
          "// Called for each row of a dropped type. Return rows of the proposed schema, or null.",
          "export function dropped(row) {",
          ...dropped,
          "  return null;",
          "}",
        ]
      : []),
  ];
  return `${lines.join("\n")}\n`;
}
