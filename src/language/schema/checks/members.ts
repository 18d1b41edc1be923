import { error, quote } from "../../../support/index.js";
import type { SchemaCheck } from "./scope.js";

/** A constraint names properties of its type, or an edge's endpoints. */
export const knownMembers: SchemaCheck = (type, { report, didYouMean }) => {
  for (const { written } of type.constraints) {
    for (const member of written) {
      const name = member.text;
      const isEndpoint = type.kind === "edge" && /^@?(src|dst)$/.test(name);
      if (isEndpoint || type.properties.has(name) || type.incomplete) continue;
      const candidates =
        name.startsWith("@") && type.kind === "edge" ? ["@src", "@dst"] : type.properties.keys();
      report(
        error(
          "unknown-property",
          member,
          `${quote(type.name)} has no property ${quote(name)}.${didYouMean(name, candidates)}`,
        ),
      );
    }
  }
};
