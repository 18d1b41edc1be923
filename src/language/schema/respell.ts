// Rewrites syntax that a release refuses into syntax that the release accepts.
import type { Release } from "../../engine/index.js";
import { applyEdits, type Edit, type Finding } from "../../support/index.js";
import { compile, hasErrors } from "./compile.js";
import type { Schema } from "./model.js";

/**
 * Fixes take several passes: an annotation may be rewritten, then moved, then moved past another
 * annotation.
 */
const MOST_PASSES = 8;

/** The edits of as many findings as can be made at once. The rest wait for the next pass. */
function compatibleEdits(findings: readonly Finding[], length: number): Edit[] {
  const taken = new Uint8Array(length + 1);
  const seen = new Set<string>();
  return findings.flatMap(({ edits = [], code, start }) => {
    if (
      seen.has(`${code} ${start}`) ||
      edits.some((edit) => taken.subarray(edit.start, edit.end).includes(1))
    )
      return [];
    seen.add(`${code} ${start}`);
    for (const edit of edits) taken.fill(1, edit.start, edit.end);
    return edits;
  });
}

/** Rewrites a schema in the release's syntax, as UTF-8. A schema with errors is returned unchanged. */
export function respell(schema: Schema, release: Release): Schema {
  let current = schema;
  for (
    let pass = 0;
    pass < MOST_PASSES && !hasErrors(current) && current.findings.some(({ edits }) => edits);
    pass++
  ) {
    const { name, text } = current.source;
    current = compile(
      { name, text: applyEdits(text, compatibleEdits(current.findings, text.length)) },
      release,
      schema.cache,
    );
  }
  return current;
}
