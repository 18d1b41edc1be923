import { readPattern } from "../../../src/pattern/syntax.js";

test.each([
  "",
  "^[a-z0-9\\-]+$",
  "(?i)a|b",
  "(?P<year>\\d{4})-(?<month>\\d{2})",
  "[]a]",
  "[\\w&&[^_]]",
  "\\p{Greek}\\pL",
  "(?x) a + # note",
  "a**",
  "\\bx\\b{end}",
  "[[:alpha:]-]",
  "\\/\\}}",
])("%j compiles", (pattern) => expect(readPattern(pattern)).toHaveProperty("parts"));

test.each([
  ["(", 'a "(" is never closed'],
  ["a)", 'a ")" closes no group'],
  ["[a", 'a "[" is never closed'],
  ["[z-a]", "a class has an invalid range"],
  ["(a)\\1", "back-references are not supported"],
  ["(?<!a)b", "look-around is not supported"],
  ["*a", '"*" has nothing to repeat'],
  ["a{3,2}", "{3,2} counts backwards"],
  ["\\Qa\\E", "\\Q is not an escape"],
  ["\\p{Klingon}", "\\p{Klingon} is not a Unicode class"],
  ["[".repeat(100_000), "its classes nest too deeply"],
])("problem %#", (pattern, problem) => expect(readPattern(pattern)).toEqual({ problem }));
