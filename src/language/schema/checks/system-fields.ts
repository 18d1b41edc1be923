import { quote, refused, replace } from "../../../support/index.js";
import { DST, SRC, type TypeDef } from "../model.js";
import { nameSpanOf, type CheckScope, type SchemaCheck } from "./scope.js";

/** Whether a name is a system column in a graph that was created before `@src` and `@dst` existed. */
export const isOlderSystemColumn = ({ kind }: TypeDef, name: string): boolean =>
  name === "id" || (kind === "edge" && (name === "src" || name === "dst"));

const RESERVED_AT_ANY_AGE = {
  interface: ["_score", "_distance", "__id"],
  node: ["_score", "_distance", "__id"],
  edge: ["_score", "_distance", "__id", "from", "to", "__src", "__dst"],
};

interface Reservation {
  readonly fault: string;
  readonly inNewGraphsOnly: boolean;
}

function reservation(name: string, type: TypeDef, { release }: CheckScope): Reservation | false {
  const isReserved = release.endpointFields
    ? RESERVED_AT_ANY_AGE[type.kind].includes(name)
    : isOlderSystemColumn(type, name);
  if (isReserved)
    return { fault: `reserves the name ${quote(name)} for its own column`, inNewGraphsOnly: false };
  const fault = 'refuses property names that start with "_"';
  return release.endpointFields && name.startsWith("_") && { fault, inNewGraphsOnly: true };
}

/** A property must not have a name that the release reserves. */
export const unreservedNames: SchemaCheck = (type, scope) => {
  for (const property of type.properties.values()) {
    const reserved = reservation(property.name, type, scope);
    if (reserved)
      scope.report({
        ...refused(
          "not-in-release",
          nameSpanOf(property),
          `Engine ${scope.release.name} ${reserved.fault}. Rename the property.`,
        ),
        inNewGraphsOnly: reserved.inNewGraphsOnly,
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
          `Engine ${release.name} does not support edge keys. Use @unique, or a newer release.`,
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
            `Engine ${release.name} does not support "${text}". Write "${bare}".`,
            edits,
          ),
        );
      }
    }
  }
};
