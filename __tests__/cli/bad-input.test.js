import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, truncateSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { node } from "../support/library.js";
import { RAW_CONTROL } from "../support/mutations.js";
import { finished, workspace } from "../support/program.js";

const PLAN = "schema plan --accepted old.pg --schema new.pg";
const { run, start, path } = workspace({
  "old.pg": node("name: String"),
  "new.pg": Array.from({ length: 4000 }, (_, index) => `node N${index} {}`).join("\n"),
  binary: Buffer.from(Array.from({ length: 4096 }, (_, index) => (index * 37) % 256)),
  large: "",
  "long.jsonl": "x".repeat(64 * 2 ** 20 + 1),
});
mkdirSync(path("folder"));
truncateSync(path("large"), 32 * 2 ** 20 + 1);

const CAUSES = [
  ["folder", "it is a folder"],
  ["gone", "there is no such file or folder"],
  ["binary", "is a binary file"],
];

describe.each([
  "schema plan --accepted old.pg --schema",
  "schema plan --schema old.pg --accepted",
  "schema check",
  `${PLAN} --data`,
])("%s", (command) => {
  test.each(CAUSES)("%s gets one line", async (name, cause) => {
    expect(await run(`${command} ${name}`)).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(`^error: .*${name}.*${cause}.*\n$`),
    });
  });
});

test("a file past a limit is refused, and the limit is named", async () => {
  expect((await run("schema check large")).stderr).toBe(
    "error: Cannot read large: it is larger than the limit of 32 MB.\n",
  );
  expect((await run(`${PLAN} --data long.jsonl`)).stderr).toBe(
    "error: long.jsonl:1: the line is longer than the limit of 64 MB.\n",
  );
});

test("a slow reader gets the whole output", async () => {
  const child = start(`${PLAN} --json --fail-on any`);
  // The gate's message comes after the plan was handed to the pipe, which nobody has read yet.
  await once(child.stderr, "data");
  await setTimeout(200);
  const { code, stdout } = await finished(child);
  expect([code, JSON.parse(stdout).changes.length]).toEqual([3, 4001]);
});

test("a closed pipe leaves the exit code to the gate, with no stack trace", async () => {
  const closedEarly = async (args) => {
    const child = start(args);
    child.stdout.destroy();
    return finished(child);
  };
  expect(await closedEarly(PLAN)).toMatchObject({ code: 0, stderr: "" });
  expect(await closedEarly(`${PLAN} --fail-on breaking`)).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/^\nThe gate .*\n.*type-dropped[^]*--reason '<reason>'\n$/),
  });
});

(existsSync("/dev/full") ? test : test.skip)("a full disk is an error", async () => {
  const full = openSync("/dev/full", "w");
  const result = await finished(start(PLAN, { stdio: ["ignore", full, "pipe"] }));
  closeSync(full);
  expect(result).toMatchObject({
    code: 1,
    stderr: "error: Cannot write standard output: the disk is full.\n",
  });
});

test("control characters in a schema, a row or a file's name are shown as escapes", async () => {
  const hostile = "\x1b[2J\x07\x9b\u202e";
  const { run } = workspace({
    "old.pg": node("name: String?"),
    [`new${hostile}.pg`]: node("name: String", `@check(name, "${hostile}")`, `// ${hostile}`),
    "bad.pg": `${node("name: String")} ${hostile}`,
    "rows.jsonl": `${JSON.stringify({ type: "A", id: hostile, data: { name: `x${hostile[0]}` } })}\n`,
    "bad.jsonl": `${JSON.stringify({ type: hostile })}\n`,
  });
  const sources = `--accepted old.pg --schema new${hostile}.pg`;
  for (const args of [
    "check bad.pg",
    `plan ${sources} --data rows.jsonl --diff --fail-on any`,
    `plan ${sources} --data rows.jsonl --json`,
    `plan ${sources} --format markdown`,
    `plan ${sources} --data bad.jsonl`,
    `rewrite ${sources} --data rows.jsonl --out out.jsonl`,
  ]) {
    const { stdout, stderr } = await run(`schema ${args}`);
    expect(stdout + stderr).toContain("\\u001b");
    expect(stdout + stderr).not.toMatch(RAW_CONTROL);
  }
});
