import { applyPatch } from "diff";
import fc from "fast-check";
import { unifiedDiff } from "../../../../src/report/source-diff/unified.js";
import { SEEDED } from "../../../support/schemas.js";

const diff = (before, after) =>
  unifiedDiff({ name: "a", text: before }, { name: "b", text: after });

test("a hunk has three lines of context", () => {
  expect(diff("1\n2\n3\n4\n5\n6\n", "1\n2\n3\n4\nfive\n6\n")).toEqual([
    "--- a",
    "+++ b",
    "@@ -2,5 +2,5 @@",
    " 2",
    " 3",
    " 4",
    "-5",
    "+five",
    " 6",
  ]);
});

test("line ends are no difference", () => expect(diff("a\r\nb\r\n", "a\nb")).toEqual([]));

test("the diff turns one text into the other, however large", () => {
  const line = fc.oneof(
    fc.constantFrom("}", "  x: I32"),
    fc.nat(300).map((n) => `node T${n} {`),
  );
  const text = fc
    .array(line, { minLength: 1, maxLength: 400, size: "max" })
    .map((lines) => `${lines.join("\n")}\n`);
  fc.assert(
    fc.property(
      text,
      text,
      (before, after) => applyPatch(before, `${diff(before, after).join("\n")}\n`) === after,
    ),
    SEEDED,
  );
});

test("renaming every type changes only the headers", () => {
  const text = (prefix) =>
    Array.from({ length: 500 }, (_, i) => `node ${prefix}${i} {\n  x: I32\n}\n`).join("");
  expect(diff(text("A"), text("B")).filter((line) => /^[-+][^-+]/.test(line))).toHaveLength(1000);
});
