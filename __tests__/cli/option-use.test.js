import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { rowsOfA } from "../support/rows.js";

const files = {
  "old.pg": node("x: I32?"),
  "a.pg": node("x: I32"),
  "snapshots/a/0001.pg": node("x: I32?", "y: I32"),
  "gap.jsonl": `${rowsOfA({ x: 1 }, {}).join("\n")}\n`,
  "full.jsonl": '{"type":"A","id":"z","data":{"x":1}}',
};
const BOTH = "--accepted old.pg --schema a.pg";

test("several --data files are one export, and a fault names its own file and line", async () => {
  const { run, json, write } = workspace(files);
  const data = "--data full.jsonl --data gap.jsonl";
  const { changes } = await json(`schema plan ${BOTH} --data gap.jsonl --data full.jsonl`);
  expect(changes).toMatchObject([{ class: "needs-backfill", evidence: { rows: 3, affected: 1 } }]);
  const { violations } = await json(`schema rewrite ${BOTH} ${data} --out o`);
  expect(violations).toMatchObject([{ files: ["gap.jsonl"], lines: [2] }]);
  write("gap.jsonl", "\n{");
  expect((await run(`schema plan ${BOTH} ${data}`)).stderr).toMatch("gap.jsonl:2:");
  write("gap.jsonl", "");
  expect((await run(`schema plan ${BOTH} ${data}`)).stderr).toMatch("gap.jsonl has no rows");
});

test.each([
  `plan ${BOTH} --schema old.pg`,
  `plan ${BOTH} --accepted a.pg`,
  "plan --schema a.pg --git one --git two",
  "plan --config . --graph a --graph b",
  `plan ${BOTH} --engine 0.10 --engine 0.15 --fail-on unsupported`,
  `rewrite ${BOTH} --data gap.jsonl --out o --transform a.mjs --transform b.mjs`,
  `approve A.x ${BOTH} --reason one --reason two`,
])("%s is wrong usage", async (args) => {
  expect(await workspace(files).run(`schema ${args}`)).toMatchObject({
    code: 64,
    stderr: expect.stringMatching("given more than once"),
  });
});

test.each([
  [`plan ${BOTH} --engine 0.10 --engine 0.15`, "Only the last value counts"],
  [`plan ${BOTH} --format json --format text`, "Only the last value counts"],
  [`plan ${BOTH} --diff --json`, "--diff has no effect"],
  [`plan ${BOTH} --timeout 5`, "--timeout has no effect"],
  [`approve --prune ${BOTH} --fail-on any`, "--fail-on has no effect"],
  ["accept --schema a.pg --graph g", "--graph has no effect"],
  [`rewrite ${BOTH} --data full.jsonl --out o --format markdown`, "--format has no effect"],
  [`rewrite ${BOTH} --data full.jsonl --out o --fill A.x=1`, "found no value missing"],
  [`plan ${BOTH} --schema a.pg --as me --as you --quiet --yes --profile p`, /^$/],
])("%s still runs, and says %s", async (args, warning) => {
  expect(await workspace(files).run(`schema ${args}`)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(warning),
  });
});

test.each(["--profile p", "--cluster c"])("%s does not override --snapshots", async (flag) => {
  const args = `schema plan --schema a.pg --snapshots snapshots ${flag} --fail-on breaking`;
  expect((await workspace(files).run(args)).code).toBe(3);
});
