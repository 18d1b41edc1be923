import { existsSync, linkSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { node } from "../support/library.js";
import { finished, workspace } from "../support/program.js";
import { edgeRow, rowsOfA } from "../support/rows.js";

const REWRITE = "schema rewrite --accepted old.pg --schema a.pg --data old.jsonl --out new.jsonl";
const MENDED = `${REWRITE} --fill B.n=0 --map B.e:b=a`;
const DATA = [edgeRow("r0", "r1"), "", ...rowsOfA({ e: "a", gone: "g" }, { e: "b" })].join("\n");
const FILES = {
  "old.pg": `${node("e: enum(a, b)", "gone: String?")}edge E: A -> A`,
  "a.pg": 'node B @rename_from("A") { e: enum(a)  n: I32 }\nedge E: B -> B',
  "old.jsonl": DATA,
};
const CONVERTED = `{"type":"B","id":"r0","data":{"e":"a","n":0}}
{"type":"B","id":"r1","data":{"e":"a","n":0}}
{"edge":"E","from":"r0","to":"r1","data":{}}
`;
const setUp = (files) => workspace({ ...FILES, ...files });
const newFiles = (space) => readdirSync(space.root).filter((name) => !(name in FILES));

test("converts an export, and ends with the counts", async () => {
  const space = setUp();
  const { code, stdout } = await space.run(MENDED);
  expect([code, space.read("new.jsonl"), newFiles(space)]).toEqual([0, CONVERTED, ["new.jsonl"]]);
  expect(stdout).toMatchSnapshot();
});

test("reads gzip from standard input, and reports in JSON", async () => {
  const report = await setUp().json(MENDED.replace("old.jsonl", "-"), { input: gzipSync(DATA) });
  expect(report).toMatchObject({
    rows_in: 3,
    rows_out: 3,
    types: [
      { entity: "node:B", rename_from: "A", rows_in: 2, rows_out: 2, values_discarded: 1 },
      { entity: "edge:E" },
    ],
  });
});

test("violations are grouped with their lines, and leave no file", async () => {
  const space = setUp();
  const { code, stdout, stderr } = await space.run(`${REWRITE} --json`);
  expect([code, newFiles(space)]).toEqual([1, []]);
  expect(JSON.parse(stdout).violations).toMatchObject([
    { entity: "node:B.n", code: "missing-value", rows: 2, lines: [3, 4], examples: [] },
    { entity: "node:B.e", code: "wrong-type", rows: 1, lines: [4], examples: ['"b"'] },
  ]);
  expect(stderr).toMatchSnapshot();
});

test("an existing file is replaced only with --force, and only by a whole one", async () => {
  const space = setUp({ "new.jsonl": "mine" });
  expect((await space.run(MENDED)).stderr).toMatch("Pass --force");
  expect((await space.run(`${REWRITE} --force`)).code).toBe(1);
  expect(space.read("new.jsonl")).toBe("mine");
  await space.run(`${MENDED} --force`);
  expect(space.read("new.jsonl")).toBe(CONVERTED);
});

test.each(["./old.jsonl", "link", "a.pg", "old.pg"])(
  "an input is never overwritten: %s",
  async (out) => {
    const space = setUp();
    linkSync(space.path("old.jsonl"), space.path("link"));
    expect(await space.run(`${MENDED.replace("new.jsonl", out)} --force`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("is an input"),
    });
  },
);

test.each([
  [{ "old.jsonl": `{"edge":"E","fr\n${DATA}` }, "", 1, "old.jsonl:1: the line is cut off"],
  [{ "old.jsonl": "\n" }, "", 1, "has no rows"],
  [{}, " --fill B.m=1", 64, 'has no property "m"'],
  [{}, " --transform t.mjs", 1, "Cannot read t.mjs: there is no such file"],
  [{ "t.mjs": "export default (" }, " --transform t.mjs", 1, "Cannot load t.mjs"],
  [{ "t.mjs": "export const f = 1;" }, " --transform t.mjs", 1, "must export a function"],
  [
    { "t.mjs": "export default () => {};" },
    " --transform t.mjs",
    1,
    "old.jsonl:3: the transform returned nothing",
  ],
  [{}, " --fail-on breaking", 3, "The gate"],
])("a failure names its cause and leaves nothing: %#", async (files, flags, code, message) => {
  const space = setUp(files);
  expect(await space.run(MENDED + flags)).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
  expect(newFiles(space).filter((name) => name !== "t.mjs")).toEqual([]);
});

test("an interrupt leaves nothing", async () => {
  const space = setUp({
    "t.mjs":
      'export default () => new Promise(() => { console.log("ready"); setTimeout(() => {}, 60000); });',
  });
  const child = space.start(`${MENDED} --transform t.mjs`);
  child.stderr.once("data", () => child.kill("SIGINT"));
  expect([(await finished(child)).signal, newFiles(space)]).toEqual(["SIGINT", ["t.mjs"]]);
});

test.each([
  ["0.17", "--set write_max_bytes=67108864"],
  ["0.13", "--mode merge --data new.part-2.jsonl"],
])("an output over the load limit says what to do on %s", async (engine, advice) => {
  const [schema, text] = [node("x: String"), "x".repeat(2 ** 20)];
  const space = setUp({
    "old.pg": schema,
    "a.pg": schema,
    "old.jsonl": rowsOfA(...Array(33).fill({ x: text })).join("\n"),
  });
  expect(JSON.stringify((await space.json(`${REWRITE} --engine ${engine}`)).next)).toMatch(advice);
  expect(existsSync(space.path("new.jsonl"))).toBe(true);
});

test("a transform's log and an idle --map go aside, and leave the JSON whole", async () => {
  const space = setUp({ "t.mjs": 'export default (row) => (console.log("seen"), row);' });
  const { stdout, stderr } = await space.run(`${MENDED} --map B.e:typo=a --transform t.mjs --json`);
  expect(JSON.parse(stdout).rows_out).toBe(3);
  expect(stderr).toBe("seen\nseen\nseen\nwarning: --map B.e:typo=a matched no value.\n");
});

test("a transform that throws is named with its line", async () => {
  const space = setUp({ "t.mjs": "export default (row) =>\n  row.no.such;" });
  expect((await space.run(`${MENDED} --transform t.mjs`)).stderr).toMatch(
    "old.jsonl:3: the transform failed at t.mjs:2: Cannot read",
  );
});
