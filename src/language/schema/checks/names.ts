import { capitalized, error, quote } from "../../../support/index.js";
import { nameSpanOf, type SchemaCheck } from "./scope.js";

const STORAGE_COLUMNS = new Set([
  "_rowid",
  "_rowaddr",
  "_rowoffset",
  "_row_created_at_version",
  "_row_last_updated_at_version",
]);

const startsUpperCase = (name: string): boolean => name >= "A" && name < "[";

/** A type's name must start in upper case. A property's name must not, and must not be a storage column. */
export const validNames: SchemaCheck = (type, { report }) => {
  if (!startsUpperCase(type.name)) {
    const spelling = quote(capitalized(type.name.replace(/^_+/, "")));
    report(
      error(
        "name-case",
        type.nameSpan,
        `A type's name must start with an upper-case letter. Write ${spelling}.`,
      ),
    );
  }
  for (const property of type.properties.values()) {
    const { name } = property;
    if (startsUpperCase(name)) {
      const spelling = quote(name.replace(/^[A-Z]+/, (start) => start.toLowerCase()));
      report(
        error(
          "name-case",
          nameSpanOf(property),
          `A property's name must start with a lower-case letter. Write ${spelling}.`,
        ),
      );
    } else if (STORAGE_COLUMNS.has(name)) {
      report(
        error(
          "reserved-name",
          nameSpanOf(property),
          `The name ${quote(name)} is reserved for the engine's storage. Choose another name.`,
        ),
      );
    }
  }
};
