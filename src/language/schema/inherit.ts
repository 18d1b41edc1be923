import type { Word } from "../../../grammar/tokens.js";
import { addTo, checkLimit, clip, error, quote } from "../../support/index.js";
import { nameSpanOf, type CheckScope } from "./checks/scope.js";
import type { Property, TypeDef, Types } from "./model.js";
import { printEmbed, printPropertyType } from "./print.js";
import { addMarkConstraints } from "./read/constraint.js";

function printAnnotations({ annotations }: Property): string {
  const { description, instruction, custom, hint, marks, embed } = annotations;
  return JSON.stringify([
    description,
    instruction,
    custom,
    hint?.name,
    marks.map(({ kind }) => kind).sort(),
    printEmbed(embed),
  ]);
}

function checkAgreement(
  held: Property,
  offered: Property,
  from: Word,
  { report }: CheckScope,
): void {
  const heldType = printPropertyType(held);
  const offeredType = printPropertyType(offered);
  const name = quote(held.name);
  const there = `${clip(offeredType, 60)} in ${quote(from.text)}`;
  if (held.inheritedFrom === undefined) {
    if (heldType === offeredType) return;
    report(
      error(
        "interface-conflict",
        nameSpanOf(held),
        `${name} is ${clip(heldType, 60)} here but ${there}. A redeclared property must keep the interface's type.`,
      ),
    );
  } else if (heldType !== offeredType) {
    report(
      error(
        "interface-conflict",
        from,
        `${name} is ${clip(heldType, 60)} in ${quote(held.inheritedFrom)} but ${there}.`,
      ),
    );
  } else if (printAnnotations(held) !== printAnnotations(offered)) {
    report(
      error(
        "interface-conflict",
        from,
        `${quote(held.inheritedFrom)} and ${quote(from.text)} annotate ${name} differently. Redeclare the property in the node, with the annotations that you want.`,
      ),
    );
  }
}

function reportUnknown(name: Word, { types, unreadNames, report, didYouMean }: CheckScope): void {
  if (unreadNames.has(name.text)) return;
  const message = types.node.has(name.text)
    ? `${quote(name.text)} is a node, and only an interface can be implemented.`
    : `Unknown interface ${quote(name.text)}.${didYouMean(name.text, types.interface.keys())}`;
  report(error("unknown-interface", name, message));
}

/**
 * Limits the number of inherited properties. Each node gets its own copy of them, so a short schema can
 * produce very many.
 */
export function checkInheritance(declared: readonly TypeDef[], types: Types): void {
  let count = 0;
  for (const type of declared) {
    for (const { text } of type.implements)
      count += types.interface.get(text)?.properties.size ?? 0;
    checkLimit("inherited properties", count, type.start);
  }
}

/** Adds to a node the properties of its interfaces that it does not declare, with all their annotations. */
export function inherit(node: TypeDef, scope: CheckScope): TypeDef {
  if (node.implements.length === 0) return node;
  const properties = new Map(node.properties);
  const constraints = [...node.constraints];
  const satisfied = new Map<string, string[]>();
  let { incomplete } = node;
  for (const name of new Map(node.implements.map((word) => [word.text, word])).values()) {
    const parent = scope.types.interface.get(name.text);
    if (!parent) reportUnknown(name, scope);
    incomplete ||= parent?.incomplete ?? true;
    for (const offered of parent?.properties.values() ?? []) {
      const held = properties.get(offered.name);
      if (held) checkAgreement(held, offered, name, scope);
      else addMarkConstraints(offered, constraints);
      if (!held) properties.set(offered.name, { ...offered, inheritedFrom: name.text });
      addTo(satisfied, offered.name, name.text);
    }
  }
  for (const [name, satisfies] of satisfied) {
    const property = properties.get(name);
    if (property) properties.set(name, { ...property, satisfies });
  }
  return { ...node, properties, constraints, incomplete };
}
