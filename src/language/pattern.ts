// Runs `@check` patterns on Rust's regex crate, as the engine does. Its time is linear in the text.

import { messageOf } from "../support/index.js";
import loadRustRegex from "./rust-regex.cjs";

/** A pattern that does not compile passes no value. */
export type Matcher = (text: string) => boolean;

interface Regex {
  isMatch(text: string): boolean;
  free(): void;
}

/** The crate's message draws the pattern first, and gives the cause on its last line. */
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

/** Both schemas of a plan hold most patterns, and many types share one. */
const problems = new Map<string, string | undefined>();
const MOST_REMEMBERED = 10_000;

/** Why the engine cannot compile a pattern; nothing if it can. */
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
