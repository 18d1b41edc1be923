import { diff } from "../differ/differ.js";
import type { Release } from "../engine/releases.js";
import { matchSchemas } from "../match/match.js";
import { hasErrors } from "../schema/compile.js";
import type { Schema } from "../schema/model.js";
import { respell } from "../schema/respell.js";

/** The schema in the release's spelling, or as it is unless the two are shown to mean the same. */
export function fixSchema(schema: Schema, release: Release): Schema {
  const fixed = respell(schema, release);
  if (fixed === schema || hasErrors(fixed)) return schema;
  return diff(matchSchemas(schema, fixed, () => undefined)).length === 0 ? fixed : schema;
}
