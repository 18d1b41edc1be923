import { compilePattern, patternProblem } from "../../../src/language/pattern.js";

test.each([
  ["b", "abc", "ac"],
  ["^\\w+$", "größe_模", "a-b"],
  ["^\\s$", "\u00a0", "x"],
  ["^[^\\d]$", "x", "٣"],
  ["(?-u)^\\w$", "a", "é"],
  ["(?i)^[^a]$", "b", "A"],
  ["^[a-z&&[^aeiou]]+$", "xyz", "xyza"],
  ["(?i)^[a-z--k]$", "B", "K"],
  ["^[a-c~~b-d]$", "d", "b"],
  ["^\\p{Greek}\\u{1F4CF}$", "α📏", "a📏"],
  ["^[😀-😎]$", "😃", "😏"],
  ["(?x) ^ a b $ # note", "ab", "a b"],
  ["(?x) ^ [ a-z 0-9 ]+ $", "a1", "a b"],
  ["^[[:alpha:]]{2,3}$", "abc", "abcd"],
  ["\\bcat\\b", "é cat", "écat"],
  ["\\<cat\\>", "a cat", "cats"],
  ["(?mR)^a$", "a\r\nb", "ab"],
  ["^a$", "a", "a\n"],
  ["^a{1001}$", "a".repeat(1001), "a"],
  ["^(a+)+$", "aaa", `${"a".repeat(5000)}!`],
])("%j", (pattern, matching, other) => {
  const matches = compilePattern(pattern);
  expect([matches(matching), matches(other)]).toEqual([true, false]);
  expect(patternProblem(pattern)).toBeUndefined();
});

test.each([
  ["(", "unclosed group"],
  ["[z-a]", "invalid character class range"],
  ["(a)\\1", "backreferences are not supported"],
  ["(?<!a)b", "look-around"],
  ["(?x)a\n  b{3,2}", "invalid repetition count range"],
  ["\\p{Klingon}", "Unicode property not found"],
  ["(?-u)\\xff", "invalid UTF-8"],
  ["a{1000}{1000}{100}", "exceeds size limit"],
  ["[".repeat(100_000), "unclosed character class"],
  ["(".repeat(300) + ")".repeat(300), "maximum number of nested"],
])("pattern %# does not compile, and passes no value", (pattern, problem) => {
  expect(patternProblem(pattern)).toContain(problem);
  expect(patternProblem(pattern)).toMatch(/^.{1,120}$/);
  expect(compilePattern(pattern)("a")).toBe(false);
});
