import { checkSchema } from "../../src/index.js";
import { changes, diagnose } from "../support/library.js";

const times = (count, make, gap = "\n") =>
  Array.from({ length: count }, (_, i) => make(i)).join(gap);
const node = (body) => `node A {\n${body}\n}\n`;

test.each([
  ["33,554,432 characters", () => " ".repeat(2 ** 25 + 1)],
  ["4,000,000 lines", () => "\n".repeat(4_000_001)],
  ["500,000 declarations", () => "node A ".repeat(500_002)],
  ["1,000,000 tokens in one declaration", () => node("[".repeat(1_000_000))],
  ["500,000 errors and warnings", () => `node A {}${"#\n".repeat(1000)}`.repeat(501)],
  [
    "2,000,000 inherited properties",
    () =>
      `interface I { ${times(1000, (i) => `p${i}: I32`)} }` +
      times(2001, (i) => `node N${i} implements I {}`),
  ],
])("past the limit of %s, that is the one error", (limit, make) => {
  expect(checkSchema(make())).toMatchObject([
    { severity: "error", code: "limit", message: `The schema exceeds the limit of ${limit}.` },
  ]);
});

test("a 50,000-value enum", () => {
  const values = (from) => node(`x: enum(${times(50_000, (i) => `v${i + from}`, ",")})`);
  expect(changes(values(0), values(1))).toEqual(["breaking enum-values-removed node:A.x"]);
});

test("a 20,000-property key", () => {
  const keyed = (type) =>
    node(`${times(20_000, (i) => `p${i}: ${type}`)} @key(${times(20_000, (i) => `p${i}`, ",")})`);
  expect(changes(keyed("I32"), keyed("I64"))).toHaveLength(20_000);
});

test("a string of 1 MB, and one of more escapes than a regular expression has stack for", () => {
  const described = (text) => node(`x: I32 @description("${text}")`);
  expect(changes(described("a".repeat(2 ** 20)), described("b"))).toEqual([
    "safe metadata-changed node:A.x",
  ]);
  expect(diagnose(`node A { "${"\\n".repeat(12_000_000)}" }`)).toEqual([
    expect.stringMatching(/^error 1:10 Expected a property/),
  ]);
});

test("100,000 brackets, open or closed", () => {
  const open = `x: ${"[".repeat(100_000)}`;
  expect(diagnose(node(open))).toEqual(['error 3:1 Expected a type, but found "}".']);
  expect(diagnose(node(`${open}I32${"]".repeat(100_000)}`))).toEqual([
    expect.stringMatching(/^error 2:5 A list cannot hold lists/),
  ]);
});
