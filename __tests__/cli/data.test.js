import { gzipSync } from "node:zlib";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { terminal } from "../support/terminal.js";

const SOURCES = "--accepted old.pg --schema a.pg";
const schemas = {
  "old.pg": node("k: String @key", "x: Date?"),
  "a.pg": node("k: String @key", "x: Date"),
};
const MODERN =
  '{"type":"A","id":"zoë","data":{"k":"zoë"}}\n{"type":"A","id":"b","data":{"k":"b","x":"2024-01-01"}}\n';
const plan = (data, flags = "--json") =>
  workspace({ ...schemas, data }).run(`schema plan ${SOURCES} --data data ${flags}`);

test.each([
  ["the modern form", MODERN],
  [
    "the 0.10 form",
    '{"type":"A","data":{"id":"zoë","k":"zoë","x":null}}\n{"type":"A","data":{"id":"b","k":"b","x":19723}}',
  ],
  [
    "a load file",
    '\n{ "type": "A", "data": { "k": "zoë" } }\n  \n\t{"type":"A","data":{"k":"b","x":1}}\n\n',
  ],
  ["CRLF and a byte-order mark", `\ufeff${MODERN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${MODERN.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["gzip", gzipSync(MODERN)],
  ["gzipped UTF-16", gzipSync(Buffer.from(`\ufeff${MODERN}`, "utf16le").swap16())],
])("%s", async (_, data) => {
  expect(JSON.parse((await plan(data)).stdout).changes[0].evidence).toEqual({
    rows: 2,
    affected: 1,
    samples: ["zoë"],
  });
});

test("standard input, in many chunks", async () => {
  const input = MODERN.repeat(20_000);
  const { changes } = await workspace(schemas).json(`schema plan ${SOURCES} --data -`, { input });
  expect(changes[0].evidence).toMatchObject({ rows: 40_000, affected: 20_000 });
});

test.each([
  [`${MODERN}\n{"type":"A","da`, "data:4: the line is cut off"],
  [`${MODERN}{type: A}`, "data:3: the line is not valid JSON"],
  ['{"type":"B"}', 'data:1: the accepted schema has no node "B"'],
  ['{"type":"A","data":{"y":1}}', 'data:1: "A" has no property "y"'],
  ["[1]", "data:1: a row must be a JSON object"],
  [Buffer.from(`\n${MODERN}`, "latin1"), "data:2: the line is cut off, or is not UTF-8"],
  [`[\n${MODERN}\n]`, "data:1: an export must have one row on each line"],
  [MODERN.replaceAll("\n", "\r"), "data:1: the lines end in CR alone"],
  [gzipSync(MODERN).subarray(0, -9), "the gzip data is cut off"],
  ["\n\n", "data has no rows"],
])("a bad export is an error: %#", async (data, message) => {
  const { code, stdout, stderr } = await plan(data);
  expect([code, stderr, JSON.parse(stdout).error]).toEqual([
    1,
    expect.stringContaining(message),
    expect.stringContaining(message),
  ]);
});

test("the text and the review name rows, and Markdown only counts them", async () => {
  expect((await plan(MODERN, "--format text")).stdout).toMatch(
    "Data: 1 of 2 A rows has no x. For example: zoë",
  );
  const { stdout } = await plan(MODERN, "--format markdown");
  expect([stdout.includes("1 of 2 A rows has no x."), stdout.includes("zoë")]).toEqual([
    true,
    false,
  ]);
  const review = terminal(
    workspace({ ...schemas, data: MODERN }).root,
    `schema review ${SOURCES} --data data`,
  );
  await review.sees(/1 of 2 A rows has no x. For example: zoë/);
  review.type("q");
  await review.exited;
});

test("a cleared change passes the gate", async () => {
  expect(await plan(MODERN.split("\n")[1], "--fail-on needs-backfill")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^SAFE/),
  });
});
