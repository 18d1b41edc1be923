// Runs `@check` patterns on Rust's regex crate, as the engine does. Matching takes time linear in the text.

import { messageOf } from "../support/index.js";
import loadRustRegex from "./rust-regex.cjs";

/** Tests a text against a pattern. A pattern that does not compile matches nothing. */
export type Matcher = (text: string) => boolean;

interface Regex {
  isMatch(text: string): boolean;
  free(): void;
}

/** The crate's error message shows the pattern first, and gives the cause on its last line. */
const causeIn = (message: string): string =>
  message.slice(message.lastIndexOf("\n") + 1).replace(/^error: |\.$/g, "");

function compiled(pattern: string): Regex | string {
  const rust = loadRustRegex();
  try {
    return new rust.RRegex(pattern);
  } catch (thrown) {
    return causeIn(messageOf(thrown));
  }
}

/**
 * Caches each pattern's result, because most patterns appear in both schemas and many appear in several
 * types.
 */
const problems = new Map<string, string | undefined>();
const MOST_REMEMBERED = 10_000;

/** Says why the engine cannot compile a pattern. Returns undefined if the pattern compiles. */
export function patternProblem(pattern: string): string | undefined {
  if (!problems.has(pattern)) {
    if (problems.size === MOST_REMEMBERED) problems.clear();
    const result = compiled(pattern);
    if (typeof result !== "string") result.free();
    problems.set(pattern, typeof result === "string" ? result : undefined);
  }
  return problems.get(pattern);
}

export function compilePattern(pattern: string): Matcher {
  const result = compiled(pattern);
  return typeof result === "string" ? () => false : (text) => result.isMatch(text);
}
