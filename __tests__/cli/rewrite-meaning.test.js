// A rewrite ends as a success only with its work done, and with each row meaning what it did.
import { readdirSync } from "node:fs";
import { workspace } from "../support/program.js";

const NODES = "node Event { k: String @key }\nnode Person { k: String @key }\n";
const ROWS = [
  ...["Event", "Person"].flatMap((type) => ["1", "2"].map((k) => ({ type, data: { k } }))),
  { edge: "AttendedBy", from: "1", to: "2" },
];
const REWRITE =
  "schema rewrite --accepted old.pg --schema a.pg --data old.jsonl --out new.jsonl --force";

const space = (proposed, transform = "") =>
  workspace({
    "old.pg": `${NODES}edge AttendedBy: Event -> Person`,
    "a.pg": NODES + proposed,
    "old.jsonl": ROWS.map((row) => JSON.stringify(row)).join("\n"),
    "new.jsonl": "earlier",
    "t.mjs": transform,
  });

const REVERSED = "edge AttendedBy: Person -> Event";

test.each([
  [REVERSED, "--reverse AttendedBy"],
  ["edge AttendedBy: Event -> Event", "with --transform"],
])("%s is refused, with the advice %s", async (proposed, advice) => {
  expect(await space(proposed).run(REWRITE)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(advice),
  });
});

test("--reverse swaps the ends, and only of an edge that it fits", async () => {
  const { run, read, json } = space(REVERSED);
  expect((await run(`${REWRITE} --reverse AttendedBy`)).code).toBe(0);
  expect(read("new.jsonl")).toMatch('"from":"2","to":"1"');
  const { route } = await json("schema plan --accepted old.pg --schema a.pg");
  expect(route.steps.find(({ action }) => action === "convert").command).toMatch(
    "--reverse AttendedBy",
  );
  const kept = space("edge AttendedBy: Event -> Person");
  expect((await kept.run(`${REWRITE} --reverse AttendedBy`)).code).toBe(64);
});

test.each([
  ["(row) => row", /changed no endpoint of any AttendedBy row/],
  ["(row) => row.edge ? { ...row, from: row.to, to: row.from } : row", /^$/],
  [
    "(row) => row.edge ? { ...row, from: row.to, to: row.from } : { ...row, data: { k: String(+row.data.k + 1) } }",
    /treated as the old id/,
  ],
])("the transform %s warns %s", async (code, warning) => {
  const { stderr } = await space(REVERSED, `export default ${code};`).run(
    `${REWRITE} --transform t.mjs`,
  );
  expect(stderr).toMatch(warning);
});

test("the rows of a dropped type, and those that a transform drops, count as discarded", async () => {
  const { json } = space("", 'export default (row) => (row.type === "Event" ? null : row);');
  expect(await json(`${REWRITE} --transform t.mjs`)).toMatchObject({
    rows_discarded: 3,
    types: [
      { rows_discarded: 2 },
      { rows_discarded: 0 },
      { entity: "edge:AttendedBy", rows_discarded: 1 },
    ],
  });
});

test.each([
  ["export default () => new Promise(() => {});", "", /old.jsonl:1: .*never settles/],
  [
    "await new Promise(() => {}); export default (row) => row;",
    "",
    /Cannot load t.mjs: .*never settles/,
  ],
  ["export default () => process.exit(0);", "", /ended before its work was done/],
  [
    "setInterval(() => {}, 99); export default () => new Promise(() => {});",
    " --timeout 0.2",
    /did not finish within/,
  ],
])("%s fails, and leaves no draft", async (code, flags, message) => {
  const { run, read, root } = space("", code);
  expect(await run(`${REWRITE} --transform t.mjs${flags}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect([read("new.jsonl"), readdirSync(root).length]).toEqual(["earlier", 5]);
});

test("a transform that leaves a timer open does not keep the program alive", async () => {
  const { run } = space("", "setInterval(() => {}, 99); export default (row) => row;");
  expect(await run(`${REWRITE} --transform t.mjs`)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching("Wrote"),
  });
});
