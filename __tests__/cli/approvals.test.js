import { readFileSync } from "node:fs";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const SOURCES = "--accepted old.pg --schema a.pg";

async function setUp(accepted, proposed) {
  const space = repository({ "old.pg": accepted, "a.pg": proposed });
  const ids = (await space.json(`schema plan ${SOURCES}`)).changes.map(({ id }) => id);
  const gate = async (list) => (await space.run(`schema plan ${SOURCES} --fail-on ${list}`)).code;
  return {
    ...space,
    ids,
    gate,
    approve: (id) => space.run(`schema approve ${id} ${SOURCES} --reason fine`),
  };
}

test("an approved change stays visible, and passes every gate but unsupported", async () => {
  const { ids, approve, gate, run, json } = await setUp(node("x: I64"), node("x: I32"));
  expect(await approve(ids[0].slice(0, 6))).toMatchObject({
    code: 0,
    stderr: expect.stringMatching("still refuses"),
  });
  expect(await json(`schema plan ${SOURCES}`)).toMatchObject({
    verdict: "breaking",
    changes: [{ approval: { by: "Reviewer <reviewer@example.com>", reason: "fine" } }],
  });
  expect((await run(`schema plan ${SOURCES}`)).stdout).toMatch("APPROVED by Reviewer");
  expect([await gate("breaking,needs-backfill"), await gate("unsupported")]).toEqual([0, 3]);
});

test("an edit lapses the approval, which is reported until accept clears it", async () => {
  const { ids, approve, gate, write, run, json, read } = await setUp(
    node("x: I64"),
    node("x: I32"),
  );
  await approve(ids[0]);
  write("a.pg", node("x: U32"));
  expect(await gate("breaking")).toBe(3);
  expect((await json(`schema plan ${SOURCES}`)).diagnostics).toMatchObject([
    { code: "stale-approval", file: "a.approvals.json" },
  ]);
  expect((await run("schema accept --schema a.pg")).stdout).toMatch("Removed 1 approval");
  expect(JSON.parse(read("a.approvals.json"))).toEqual({ format_version: 1, approvals: [] });
});

test("approvals at once are all kept, sorted", async () => {
  const { ids, approve, read } = await setUp(
    node(..."fedcba".split("").map((name) => `${name}: I32`)),
    node(),
  );
  await Promise.all(ids.toReversed().map(approve));
  expect(
    JSON.parse(read("a.approvals.json"))
      .approvals.map(({ entity }) => entity.at(-1))
      .join(""),
  ).toBe("abcdef");
});

test("one unknown id approves nothing", async () => {
  const { ids, approve, gate } = await setUp(node("x: I32"), node());
  expect(await approve(`${ids[0]} 000000000000`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching("No change has the id"),
  });
  expect(await gate("breaking")).toBe(3);
});

test.each([
  "",
  "<<<<<<< HEAD\n{}",
  "[]",
  '{"format_version":1,"approvals":[{"id":"a"}]}',
  '{"format_version":2,"approvals":[]}',
])("the file %j is an error, and is left as it is", async (text) => {
  const { ids, approve, gate, run, write, read } = await setUp(node("x: I32"), node());
  write("a.approvals.json", text);
  expect([
    await gate("any"),
    (await approve(ids[0])).code,
    (await run("schema accept --schema a.pg")).code,
  ]).toEqual([1, 1, 1]);
  expect(read("a.approvals.json")).toBe(text);
});

test("a file of format version 1 opens, even as Windows saves it", async () => {
  const stored = readFileSync(new URL("../fixtures/approvals-v1.json", import.meta.url), "utf8");
  const { run } = workspace({
    "old.pg": "node Member { fax: String? }",
    "a.pg": "node Member {}",
    "a.approvals.json": `\ufeff${stored.replaceAll("\n", "\r\n")}`,
  });
  expect(await run(`schema plan ${SOURCES} --fail-on breaking`)).toMatchObject({
    code: 0,
    stderr: "",
  });
});
