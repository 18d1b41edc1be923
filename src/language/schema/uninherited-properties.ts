// The engine checks the annotations of an interface's property only in the nodes that inherit the property.
// Until a node inherits it, errors in those annotations are reported as warnings.
import { lastIndexAtMost, type Finding } from "../../support/index.js";
import type { Property, Types } from "./model.js";

const CHECKED_WHEN_INHERITED = new Set([
  "duplicate-annotation",
  "empty-annotation",
  "embed-option",
  "embed-without-source",
  "property-instruction",
  "invalid-embed",
  "invalid-key",
  "invalid-constraint",
]);

function uninherited(types: Types): Property[] {
  const inherited = new Set<number>();
  for (const node of types.node.values()) {
    for (const { inheritedFrom, start } of node.properties.values())
      if (inheritedFrom !== undefined) inherited.add(start);
  }
  return [...types.interface.values()]
    .flatMap(({ properties }) => [...properties.values()])
    .filter(({ start }) => !inherited.has(start));
}

export function softenUninherited(findings: readonly Finding[], types: Types): readonly Finding[] {
  if (findings.length === 0 || types.interface.size === 0) return findings;
  const unused = uninherited(types);
  const starts = unused.map(({ start }) => start);
  return findings.map((found) => {
    const property = unused[lastIndexAtMost(starts, found.start)];
    if (!property || found.start >= property.end || !CHECKED_WHEN_INHERITED.has(found.code))
      return found;
    return {
      ...found,
      level: "suspect",
      message: `${found.message} The engine does not check this until a node inherits the property.`,
    };
  });
}
