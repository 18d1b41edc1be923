import type { Word } from "../../grammar/tree.js";
import { error } from "../text/diagnostics.js";
import { clip, quote } from "../text/words.js";
import type { Property, TypeDef } from "./model.js";
import { printEmbed, printPropertyType } from "./print.js";
import { addMarkConstraints } from "./read/constraint.js";
import { nameSpanOf, type Context } from "./rules/rule.js";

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

function checkAgreement(held: Property, offered: Property, from: Word, { report }: Context): void {
  const [heldType, offeredType] = [printPropertyType(held), printPropertyType(offered)];
  const name = quote(held.name);
  const there = `${clip(offeredType, 60)} in ${quote(from.text)}`;
  if (held.inheritedFrom === undefined) {
    if (heldType === offeredType) return;
    report(
      error(
        "interface-conflict",
        nameSpanOf(held),
        `${name} is ${clip(heldType, 60)} here but ${there}. A redeclared property keeps the interface's type.`,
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
        `${quote(held.inheritedFrom)} and ${quote(from.text)} annotate ${name} differently. Redeclare it in the node to choose.`,
      ),
    );
  }
}

function reportUnknown(name: Word, { types, unreadNames, report, didYouMean }: Context): void {
  if (unreadNames.has(name.text)) return;
  const message = types.node.has(name.text)
    ? `${quote(name.text)} is a node, and only an interface can be implemented.`
    : `Unknown interface ${quote(name.text)}.${didYouMean(name.text, types.interface.keys())}`;
  report(error("unknown-interface", name, message));
}

/** The node with the properties that it leaves out, each whole, from its interfaces. */
export function inherit(node: TypeDef, context: Context): TypeDef {
  if (node.implements.length === 0) return node;
  const properties = new Map(node.properties);
  const constraints = [...node.constraints];
  let { incomplete } = node;
  for (const name of new Map(node.implements.map((word) => [word.text, word])).values()) {
    const parent = context.types.interface.get(name.text);
    if (!parent) reportUnknown(name, context);
    incomplete ||= parent?.incomplete ?? true;
    for (const offered of parent?.properties.values() ?? []) {
      const held = properties.get(offered.name);
      if (held) checkAgreement(held, offered, name, context);
      else addMarkConstraints(offered, constraints);
      const satisfies = [...(held?.satisfies ?? []), name.text];
      properties.set(
        offered.name,
        held ? { ...held, satisfies } : { ...offered, inheritedFrom: name.text, satisfies },
      );
    }
  }
  return { ...node, properties, constraints, incomplete };
}
