// Writes what a plan drops back into the proposed schema, using the text of the accepted schema.
import {
  proposedPropertyName,
  proposedTypeName,
  type PropertyAddedOrDropped,
} from "../../diff/index.js";
import { printConstraint, printEmbed, type TypeDef } from "../../language/index.js";
import {
  applyEdits,
  blanksBefore,
  groupBy,
  insert,
  lineEndOf,
  replace,
  shifted,
  startsLine,
  type Edit,
} from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";

const REMARK = "// Dropped in the next stage.";

/** A dropped vector may embed a property that the stage renames. */
function droppedProperty({ property, types }: PropertyAddedOrDropped, accepted: string): string {
  const { embed } = property.annotations;
  const source =
    embed?.source === undefined ? undefined : proposedPropertyName(types, embed.source);
  const edits =
    embed && source !== embed.source
      ? [replace(shifted(embed, -property.start), printEmbed({ ...embed, source }))]
      : [];
  return applyEdits(accepted.slice(property.start, property.end), edits);
}

function droppedMembers(drop: PropertyAddedOrDropped, accepted: string): string[] {
  const constraints = drop.slots.flatMap(({ removed }) => removed.filter(({ isMark }) => !isMark));
  return [
    ...(drop.property.inheritedFrom === undefined ? [droppedProperty(drop, accepted)] : []),
    ...constraints.map(printConstraint),
  ];
}

function intoBody(type: TypeDef, members: readonly string[], text: string): Edit {
  const brace = type.end - 1;
  if (!type.syntax.body) return insert(type.end, ` { ${members.join(" ")} }`);
  if (!startsLine(text, brace)) return insert(brace, ` ${members.join(" ")} `);
  const [first] = type.properties.values();
  const indent =
    first && startsLine(text, first.start)
      ? text.slice(blanksBefore(text, first.start), first.start)
      : "  ";
  const lines = [REMARK, ...members].map((line) => `${indent}${line}\n`);
  return insert(blanksBefore(text, brace), lines.join(""));
}

function droppedDeclaration(type: TypeDef, { schemas, matching }: Comparison): string {
  const renames = Object.values(type.endpoints ?? {}).map((end) =>
    replace(shifted(end, -type.start), proposedTypeName(matching, "node", end.text)),
  );
  return applyEdits(schemas.before.source.text.slice(type.start, type.end), renames);
}

export function keepingDropped(comparison: Comparison): Edit[] {
  const { before, after } = comparison.schemas;
  const { text } = after.source;
  const differences = comparison.changes.map(({ difference }) => difference);
  const properties = differences.flatMap((difference) =>
    difference.kind === "property-dropped" ? [difference] : [],
  );
  const bodies = [...groupBy(properties, ({ types }) => types.after)].flatMap(([type, drops]) => {
    const members = drops.flatMap((drop) => droppedMembers(drop, before.source.text));
    return members.length > 0 ? [intoBody(type, members, text)] : [];
  });
  const declarations = differences.flatMap((difference) =>
    difference.kind === "type-dropped"
      ? [insert(text.length, `\n${REMARK}\n${droppedDeclaration(difference.type, comparison)}\n`)]
      : [],
  );
  const lineEnd = lineEndOf(text);
  return [...bodies, ...declarations].map((edit) => ({
    ...edit,
    text: edit.text.replace(/\r\n?|\n/g, lineEnd),
  }));
}
