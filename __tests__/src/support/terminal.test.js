import { printable, truncate, widthOf, wrap } from "../../../src/support/terminal.js";

test("control and direction characters are shown, not obeyed", () => {
  expect(printable("a\x1b[2J\x9b\u202e\n")).toBe("a\\u001b[2J\\u009b\\u202e\\n");
});

test("width counts columns", () => {
  expect(["abc", "模式", "e\u0301", "📏"].map(widthOf)).toEqual([3, 4, 1, 2]);
  expect(truncate("模式模式", 6)).toBe("模式…");
});

test("wrapping breaks at spaces, and inside a word that is too long", () => {
  expect(wrap("one two abcdefghij", 7)).toEqual(["one two", "abcdefg", "hij"]);
});
