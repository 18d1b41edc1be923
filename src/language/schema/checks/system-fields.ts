import { quote, refused, replace } from "../../../support/index.js";
import { DST, SRC, type TypeDef } from "../model.js";
import { nameSpanOf, type CheckScope, type SchemaCheck } from "./scope.js";

/** The names of the columns that a graph made before the endpoint fields keeps for itself. */
export const isOlderSystemColumn = ({ kind }: TypeDef, name: string): boolean =>
  name === "id" || (kind === "edge" && (name === "src" || name === "dst"));

function reservation(name: string, type: TypeDef, { release }: CheckScope): string | undefined {
  const onEdge = type.kind === "edge";
  if (!release.endpointFields)
    return isOlderSystemColumn(type, name)
      ? `keeps the name ${quote(name)} for its own column`
      : undefined;
  if (name.startsWith("_")) return 'refuses property names that start with "_"';
  return onEdge && (name === "from" || name === "to")
    ? `refuses ${quote(name)} as an edge's property`
    : undefined;
}

/** A property's name stays clear of the fields that the release keeps for itself. */
export const unreservedNames: SchemaCheck = (type, scope) => {
  for (const property of type.properties.values()) {
    const fault = reservation(property.name, type, scope);
    if (fault)
      scope.report({
        ...refused(
          "not-in-release",
          nameSpanOf(property),
          `Engine ${scope.release.name} ${fault}. Rename it.`,
        ),
        inNewGraphsOnly: scope.release.endpointFields,
      });
  }
};

/** Endpoints are spelled `src` up to 0.10 and `@src` after it, when edges also gained keys. */
export const endpointSpelling: SchemaCheck = (type, { release, report }) => {
  if (type.kind !== "edge") return;
  for (const constraint of type.constraints) {
    if (constraint.kind === "key" && !release.endpointFields) {
      report(
        refused(
          "not-in-release",
          constraint,
          `Engine ${release.name} has no edge keys. Use @unique, or a newer release.`,
        ),
      );
      continue;
    }
    for (const member of constraint.written) {
      const { text } = member;
      if (
        release.endpointFields &&
        (text === "src" || text === "dst") &&
        !type.properties.has(text)
      ) {
        const message = `Engine ${release.name} refuses bare "${text}" in a new graph. Write "@${text}".`;
        const edits = [replace(member, `@${text}`)];
        report({ ...refused("endpoint-spelling", member, message, edits), inNewGraphsOnly: true });
      } else if (!release.endpointFields && (text === SRC || text === DST)) {
        const bare = text.slice(1);
        const edits = type.properties.has(bare) ? undefined : [replace(member, bare)];
        report(
          refused(
            "endpoint-spelling",
            member,
            `Engine ${release.name} has no "${text}". Write "${bare}".`,
            edits,
          ),
        );
      }
    }
  }
};
