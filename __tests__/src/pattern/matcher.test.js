import { compilePattern } from "../../../src/pattern/matcher.js";

test.each([
  ["b", "abc", "ac"],
  ["^\\w+$", "größe_模", "a-b"],
  ["^\\s$", "\u00a0", "x"],
  ["^[^\\d]$", "x", "٣"],
  ["(?-u)^\\w$", "a", "é"],
  ["(?i)^[^a]$", "b", "A"],
  ["^[a-z&&[^aeiou]]+$", "xyz", "xyza"],
  ["^[a-c~~b-d]$", "d", "b"],
  ["^\\p{Greek}\\u{1F4CF}$", "α📏", "a📏"],
  ["^[😀-😎]$", "😃", "😏"],
  ["(?x) ^ a b $ # note", "ab", "a b"],
  ["^[[:alpha:]]{2,3}$", "abc", "abcd"],
  ["\\bcat\\b", "a cat", "concat"],
  ["^(a+)+$", "aaa", `${"a".repeat(5000)}!`],
])("%j", (pattern, matching, other) => {
  const matches = compilePattern(pattern);
  expect([matches(matching), matches(other)]).toEqual([true, false]);
});
