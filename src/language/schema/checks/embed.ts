import { error, quote } from "../../../support/index.js";
import type { SchemaCheck } from "./scope.js";

/** `@embed` fills a node's vector from one of its strings. */
export const validEmbed: SchemaCheck = (type, { report, didYouMean }) => {
  for (const property of type.properties.values()) {
    const { embed } = property.annotations;
    if (!embed) continue;
    if (type.kind === "edge") {
      report(error("invalid-embed", embed, "An edge's property cannot have an @embed."));
    } else if (property.type.scalar !== "Vector") {
      report(
        error(
          "invalid-embed",
          embed,
          `@embed needs a vector property, but ${quote(property.name)} is not a vector.`,
        ),
      );
    }
    if (embed.source === undefined) continue;
    const source = type.properties.get(embed.source)?.type;
    if (!source && !type.incomplete && property.inheritedFrom === undefined) {
      const near = didYouMean(embed.source, type.properties.keys());
      report(
        error(
          "unknown-property",
          embed,
          `${quote(type.name)} has no property ${quote(embed.source)} to embed.${near}`,
        ),
      );
    } else if (source && (source.scalar !== "String" || source.list)) {
      report(
        error(
          "invalid-embed",
          embed,
          `The source of an @embed must be a string or an enum, but ${quote(embed.source)} is neither.`,
        ),
      );
    }
  }
};
