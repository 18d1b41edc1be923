import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { node } from "../support/library.js";
import { baseEnv, finished, PROGRAM, workspace } from "../support/program.js";

const ACCEPT = "schema accept --schema db/main.pg";

test("accept stores the bytes once, and plan uses the newest snapshot", async () => {
  const first = Buffer.from("\ufeffnode A {}\r\n", "utf16le");
  const { run, json, read, write, path } = workspace({ "db/main.pg": first });
  expect((await run(ACCEPT)).stdout).toBe("Accepted db/main.pg as db/snapshots/main/0001.pg.\n");
  expect((await run(ACCEPT)).stdout).toMatch("already accepted");
  write("db/main.pg", node("x: I32"));
  await run(ACCEPT);
  write("db/main.pg", node());
  expect(readdirSync(path("db/snapshots/main"))).toEqual(["0001.pg", "0002.pg"]);
  expect(read("db/snapshots/main/0001.pg", null)).toEqual(first);
  expect(await json("schema plan --schema db/main.pg")).toMatchObject({
    uri: "db/snapshots/main/0002.pg",
    verdict: "breaking",
  });
});

test("the newest is found by number", async () => {
  const { json } = workspace({
    "a.pg": node(),
    "s/a/9999.pg": "",
    "s/a/10000.pg": node(),
    "s/a/.10001.pg.tmp": "node",
  });
  expect(await json("schema plan --schema a.pg --snapshots s")).toMatchObject({
    uri: "s/a/10000.pg",
    verdict: "none",
  });
});

test("no snapshot is an error, and an invalid schema is not stored", async () => {
  const { run, path } = workspace({ "db/main.pg": "node a {}" });
  expect(await run("schema plan --schema db/main.pg")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/no snapshot.*schema accept/),
  });
  expect((await run(ACCEPT)).code).toBe(1);
  expect(readdirSync(path("db"))).toEqual(["main.pg"]);
});

test("accepts at once lose nothing", async () => {
  const texts = Array.from({ length: 8 }, (_, index) => node(`p${index}: I32`));
  const { run, read, path } = workspace(
    Object.fromEntries(texts.map((text, index) => [`${index}/a.pg`, text])),
  );
  await Promise.all(
    texts.map((_, index) => run(`schema accept --schema ${index}/a.pg --snapshots s`)),
  );
  expect(
    readdirSync(path("s/a"))
      .map((name) => read(`s/a/${name}`))
      .sort(),
  ).toEqual(texts);
});

test("a write that fails part way leaves no snapshot", async () => {
  const { root, path } = workspace({ "a.pg": `// ${"x".repeat(9000)}\n` });
  const script = 'trap "" XFSZ; ulimit -f 2; exec "$0" "$1" schema accept --schema a.pg';
  const result = await finished(
    spawn("sh", ["-c", script, process.execPath, PROGRAM], { cwd: root, env: baseEnv(root) }),
  );
  expect(result).toMatchObject({
    code: 1,
    stderr: "error: Cannot write snapshots/a/0001.pg: the file would be too large.\n",
  });
  expect(readdirSync(path("snapshots/a"))).toEqual([]);
});
