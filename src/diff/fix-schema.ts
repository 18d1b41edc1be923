import type { Release } from "../engine/index.js";
import { hasErrors, respell, type Schema } from "../language/index.js";
import { diff } from "./differences/differ.js";
import { matchSchemas } from "./match/match.js";

/** Rewrites a schema in the release's syntax. Returns it unchanged if the result might mean something else. */
export function fixSchema(schema: Schema, release: Release): Schema {
  const fixed = respell(schema, release);
  if (fixed === schema || hasErrors(fixed)) return schema;
  return diff(matchSchemas(schema, fixed, () => undefined)).length === 0 ? fixed : schema;
}
