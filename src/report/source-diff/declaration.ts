// The source diff of the one declaration that holds a change.
import { typeOf, type Pair } from "../../diff/index.js";
import type { Schema, TypeDef } from "../../language/index.js";
import type { Change, Comparison } from "../../plan/index.js";
import { blanksBefore, locate, splitLines } from "../../support/index.js";
import { alignLines, type DiffLine } from "./align.js";

export interface DeclarationDiff {
  readonly lines: readonly DiffLine[];
  /** The index of the line that the change is on. */
  readonly focus: number;
}

function declarationsOf(
  { difference, side }: Change,
  { matching, schemas }: Comparison,
): Partial<Pair<TypeDef>> {
  if (!("types" in difference)) return { [side]: typeOf(difference) };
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

export function declarationDiff(change: Change, comparison: Comparison): DeclarationDiff {
  const { schemas } = comparison;
  const declarations = declarationsOf(change, comparison);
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
