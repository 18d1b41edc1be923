import { HARD_VALUES, rowWith } from "../../../support/hard-values.js";
import { node } from "../../../support/library.js";
import { rewrite } from "../../../support/rewrite.js";
import { rowsOfA, valuesOfX } from "../../../support/rows.js";

/** The JSON text of x once converted, or the violation. */
async function convert(from, to, json, options) {
  const { lines, violations } = await rewrite(
    node(`x: ${from}`),
    node(`x: ${to}`),
    rowsOfA(`{"x":${json}}`),
    options,
  );
  return violations[0] ?? /"x":(.*)\}\}$/.exec(lines[0])[1];
}

test.each([
  ["I64", "-9223372036854775808"],
  ["U64", "18446744073709551615"],
  ["[I64]", "[9007199254740993,1]"],
  ["F64", "0.30000000000000004"],
  ["F64", "-0.0"],
  ["F64", "5e-324"],
  ["F32", "0.10000000149011612"],
  ["Vector(3)", "[0.1,-0.0,1e-7]"],
  ["Blob", '"base64:AAE="'],
  ["String", String.raw`"a\"\\\n\u0000é😀 12345678901234567890"`],
  ["DateTime", '"2024-01-01T12:34:56.789"'],
])("an untouched %s keeps its value: %s", async (type, json) => {
  expect(await convert(type, type, json)).toBe(json);
});

test.each([
  ["I32", "I64", "7", "7"],
  ["I64", "I32", "7", "7"],
  ["I64", "String", "9007199254740993", '"9007199254740993"'],
  ["String", "U64", '"18446744073709551615"', "18446744073709551615"],
  ["F64", "I32", "2.0", "2"],
  ["F32", "String", "19.989999771118164", '"19.99"'],
  ["[F32]", "[String]", "[0.10000000149011612]", '["0.1"]'],
  ["Vector(1)", "[String]", "[0.10000000149011612]", '["0.1"]'],
  ["Date", "DateTime", '"2024-01-01"', '"2024-01-01T00:00:00.000"'],
  ["Date", "DateTime", "19723", '"2024-01-01T00:00:00.000"'],
  ["DateTime", "Date", '"2024-01-01T00:00:00"', '"2024-01-01"'],
  ["DateTime", "DateTime", '"2024-01-01T02:00:00+02:00"', '"2024-01-01T00:00:00.000"'],
  ["String", "[String]", '"a"', '["a"]'],
])("%s becomes %s: %s", async (from, to, json, expected) => {
  expect(await convert(from, to, json)).toBe(expected);
});

test.each([
  ["I64", "I32", "2147483648"],
  ["I64", "F64", "9007199254740993"],
  ["F64", "I64", "1.5"],
  ["F64", "F32", "0.123456789012"],
  ["String", "I32", '"007"'],
  ["DateTime", "Date", '"2024-01-01T00:00:01"'],
  ["I32", "Date", "19723"],
  ["Vector(2)", "Vector(3)", "[1,2]"],
  ["[I32]", "I32", "[1,2]"],
  ["enum(a, b)", "enum(a)", '"b"'],
])("%s does not become %s: %s", async (from, to, json) => {
  expect(await convert(from, to, json)).toBe("wrong-type node:A.x 1");
  expect(await convert(from, to, json, { transform: (row) => row })).toBe("wrong-type node:A.x 1");
});

test("each release gets its own form, from either", async () => {
  const schema = `${node("k: String @key", "d: Date", "t: DateTime?", "n: I32?")}edge E: A -> A`;
  const modern = [
    { type: "A", id: "a", data: { k: "a", d: "2024-01-01", t: "1970-01-01T00:00:01.500" } },
    { edge: "E", id: "e", from: "a", to: "a", data: {} },
  ];
  const old = [
    { type: "A", data: { id: "a", k: "a", d: 19723, t: 1500, n: null } },
    { edge: "E", from: "a", to: "a", data: { id: "e" } },
  ];
  expect((await rewrite(schema, schema, modern, { engine: "0.10" })).rows).toEqual(old);
  expect((await rewrite(schema, schema, old, { engine: "0.11" })).rows).toEqual(modern);
});

test.each([
  ["String", "007", '"007"'],
  ["String", "", '""'],
  ["String", "a=b", '"a=b"'],
  ["Bool", "false", "false"],
  ["U64", "18446744073709551615", "18446744073709551615"],
  ["[I64]", "[9007199254740993]", "[9007199254740993]"],
  ["Date", "2024-02-29", '"2024-02-29"'],
  ["Vector(2)", "[0, 0.5]", "[0,0.5]"],
])("--fill reads a %s: %j", async (type, value, json) => {
  expect(await convert(`${type}?`, type, "null", { fill: [`A.x=${value}`] })).toBe(json);
});

test("--fill leaves a value that is there, and reaches every node of an interface", async () => {
  const schema = (type) => `interface I { x: ${type} } node A implements I {}`;
  const { rows } = await rewrite(schema("I32?"), schema("I32"), rowsOfA({ x: 0 }, {}), {
    fill: ["I.x=5"],
  });
  expect(rows.map(({ data }) => data.x)).toEqual([0, 5]);
});

test("--map replaces each value once", async () => {
  const map = ["A.x:a=b", "A.x:b=a", "A.x:c = d=a"];
  const converted = ['"a"', '"b"', '"c = d"'].map((json) =>
    convert("String", "enum(a, b)", json, { map }),
  );
  expect(await Promise.all(converted)).toEqual(['"b"', '"a"', '"a"']);
});

test.each([
  [{ fill: ["x=1"] }, "--fill x=1: Write it as 'Type.prop=<value>'."],
  [{ fill: ["B.x=1"] }, 'The proposed schema has no type "B".'],
  [{ fill: ["A.xx=1"] }, 'Did you mean "x"?'],
  [{ fill: ["A.x=1.5"] }, '"1.5" is not a value of I32.'],
  [{ fill: ["A.x=null"] }, '"null" is not a value of I32.'],
  [{ fill: ["A.x=1", "A.x=2"] }, "It conflicts with --fill A.x=1."],
  [{ map: ["A.e:b=c"] }, '"c" is not a value of enum(a).'],
])("a bad option is refused: %j", async (options, message) => {
  const schema = node("x: I32", "e: enum(a)");
  await expect(rewrite(schema, schema, [], options)).rejects.toThrow(message);
});

test.each(HARD_VALUES)("%s takes what a load takes", async (declaration, loaded, refused) => {
  const schema = node(`x: ${declaration}`);
  const passed = [];
  for (const value of [...loaded, ...refused]) {
    const { violations } = await rewrite(schema, schema, [rowWith(value)], { engine: "0.10" });
    if (violations.length === 0) passed.push(value);
  }
  expect(passed).toEqual(loaded);
});

test.each([
  ["0.11", "2024-01-01T10:00:00.1234+01:00", []],
  ["0.12", "2024-01-01T10:00:00.1234+01:00", ["wrong-type node:A.x 1"]],
  ["0.14", "2024-01-01T10:00:00.123000", []],
])("on %s, the time %s gives %j", async (engine, time, violations) => {
  const schema = node("x: DateTime");
  expect(await rewrite(schema, schema, valuesOfX(time), { engine })).toMatchObject({ violations });
});

test("text with a time does not become a Date", async () => {
  const rows = valuesOfX("2024-1-1", "2024-01-01T10:00:00");
  expect((await rewrite(node("x: String"), node("x: Date"), rows)).violations).toEqual([
    "wrong-type node:A.x 2",
  ]);
});

test("--map finds an F32 by the digits that people know it by", async () => {
  expect(await convert("F32", "I32", "19.989999771118164", { map: ["A.x:19.99=20"] })).toBe("20");
});
