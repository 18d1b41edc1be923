import { error, quote, refused } from "../../../support/index.js";
import { DST, SRC, type Property } from "../model.js";
import type { SchemaCheck } from "./scope.js";

function unfitness({ nullable, type }: Property): string | undefined {
  if (nullable) return "optional";
  if (type.list) return "a list";
  return type.scalar === "Vector" || type.scalar === "Blob"
    ? `a ${type.scalar.toLowerCase()}`
    : undefined;
}

/** A type has at most one key, of required scalars. An edge's key holds both endpoints. */
export const validKey: SchemaCheck = (type, { release, report }) => {
  const keys = type.constraints.filter(({ kind }) => kind === "key");
  for (const [index, key] of keys.entries()) {
    if (type.kind === "edge" && !(key.members.includes(SRC) && key.members.includes(DST))) {
      report(
        error(
          "invalid-key",
          key,
          "An edge's key must be written in the edge's body and include both endpoints, as in @key(@src, @dst, role).",
        ),
      );
    } else if (index > 0) {
      report(
        error(
          "invalid-key",
          key,
          `${quote(type.name)} already has a key. For a composite key, write one @key(a, b) in the body.`,
        ),
      );
    }
    if (key.written.length > key.members.length && !release.repeatedKeyMembers)
      report(
        refused(
          "not-in-release",
          key,
          `Engine ${release.name} refuses a key that names a member twice. Name each member once.`,
        ),
      );
    for (const member of key.written) {
      const property = type.properties.get(member.text);
      const fault = property && unfitness(property);
      if (fault)
        report(
          error(
            "invalid-key",
            member,
            `${quote(member.text)} is ${fault}, so it cannot be part of a key.`,
          ),
        );
    }
  }
};
