// The source diff of the one declaration that holds a change.
import type { Pair } from "../../diff/index.js";
import { entityName, type Schema, type TypeDef } from "../../language/index.js";
import type { Change, Plan } from "../../plan/index.js";
import { blanksBefore, locate, splitLines } from "../../support/index.js";
import { alignLines, type DiffLine } from "./align.js";

export interface DeclarationDiff {
  readonly lines: readonly DiffLine[];
  /** The index of the line that the change is on. */
  readonly focus: number;
}

/** The two halves of a likely rename are shown as one declaration. */
function likelyPair(
  entity: string,
  { kind }: TypeDef,
  { suggestions, schemas }: Plan,
): Partial<Pair<TypeDef>> | undefined {
  const found = suggestions.find((one) => one.entity === entity || one.droppedEntity === entity);
  return (
    found && {
      before: schemas.before.types[kind].get(found.renameFrom),
      after: schemas.after.types[kind].get(entityName(found.entity)),
    }
  );
}

function declarationsOf({ difference, side, entity }: Change, plan: Plan): Partial<Pair<TypeDef>> {
  const { matching, schemas } = plan;
  if (!("types" in difference))
    return likelyPair(entity, difference.type, plan) ?? { [side]: difference.type };
  // An inherited property is written in its interface.
  const parent = (
    "property" in difference
      ? difference.property
      : "after" in difference
        ? difference.after
        : undefined
  )?.inheritedFrom;
  if (parent === undefined) return difference.types;
  return (
    matching.interface.pairs.get(parent) ?? { [side]: schemas[side].types.interface.get(parent) }
  );
}

function linesOf({ source: { text } }: Schema, type: TypeDef | undefined): string[] {
  return type ? splitLines(text.slice(blanksBefore(text, type.start), type.end)) : [];
}

export function declarationDiff(change: Change, plan: Plan): DeclarationDiff {
  const { schemas } = plan;
  const declarations = declarationsOf(change, plan);
  const lines = alignLines(
    linesOf(schemas.before, declarations.before),
    linesOf(schemas.after, declarations.after),
  );
  const otherSign = change.side === "before" ? "+" : "-";
  let remaining =
    change.location.line -
    locate(schemas[change.side].source, declarations[change.side]?.start ?? 0).line;
  return {
    lines,
    focus: Math.max(
      0,
      lines.findIndex(({ sign }) => sign !== otherSign && remaining-- === 0),
    ),
  };
}
