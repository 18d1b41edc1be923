import type { Release } from "../engine/index.js";
import { hasErrors, respell, type Schema } from "../language/index.js";
import { diff } from "./differences/differ.js";
import { matchSchemas } from "./match/match.js";

/** The schema in the release's spelling, or as it is unless the two are shown to mean the same. */
export function fixSchema(schema: Schema, release: Release): Schema {
  const fixed = respell(schema, release);
  if (fixed === schema || hasErrors(fixed)) return schema;
  return diff(matchSchemas(schema, fixed, () => undefined)).length === 0 ? fixed : schema;
}
