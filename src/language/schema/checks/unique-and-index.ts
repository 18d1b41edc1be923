import { error, quote, refused } from "../../../support/index.js";
import { unreleased } from "../read/unreleased.js";
import type { SchemaCheck } from "./scope.js";

/** Blobs take neither `@unique` nor `@index`. Lists and vectors take them in some forms. */
export const validUniqueAndIndex: SchemaCheck = (
  { constraints, properties },
  { release, report },
) => {
  for (const { kind, isMark, written } of constraints) {
    if (kind !== "unique" && kind !== "index") continue;
    for (const member of written) {
      const type = properties.get(member.text)?.type;
      const noun = type?.list
        ? "list"
        : type?.scalar === "Vector"
          ? "vector"
          : type?.scalar === "Blob"
            ? "blob"
            : undefined;
      if (!noun || (noun === "vector" && kind === "index")) continue;
      if (noun === "list" && kind === "index" && isMark) {
        report(unreleased(member, "@index on a list"));
      } else if (noun === "blob" || isMark) {
        report(
          error(
            "invalid-constraint",
            member,
            `${quote(member.text)} is a ${noun}, so it cannot be marked @${kind}.`,
          ),
        );
      } else if (kind === "unique" && !release.uniqueCollections) {
        report(
          refused(
            "not-in-release",
            member,
            `Engine ${release.name} refuses @unique over a ${noun}, such as ${quote(member.text)}.`,
          ),
        );
      }
    }
  }
};
